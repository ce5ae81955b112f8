"""Solvers against optima: cases, reference optima, runs and their gaps."""

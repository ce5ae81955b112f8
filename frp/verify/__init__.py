"""Checks on solvers."""

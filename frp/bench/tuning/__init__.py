"""Choosing a solver's parameters on some instances, to be judged on others."""

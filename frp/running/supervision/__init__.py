"""Runs in child processes, which can be ended from outside."""

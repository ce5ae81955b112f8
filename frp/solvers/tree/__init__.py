"""The branch and bound. docs/branch-and-bound.md derives it."""

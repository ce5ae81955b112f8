"""Measurements for docs/results.md. `nox -s bench` runs them."""

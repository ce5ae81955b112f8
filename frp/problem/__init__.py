"""The problem: instances, plans, their evaluation and their files."""

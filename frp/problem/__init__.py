"""The problem: instances, plans, their evaluation, the rules and the generator."""

"""The gap report: a function of the stored runs alone."""

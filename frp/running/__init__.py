"""One run, from a solver's name to a `Result`."""

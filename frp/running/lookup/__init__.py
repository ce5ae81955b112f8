"""From a solver's name to a function: the catalogue, plug-ins, and functions that are sent by value."""

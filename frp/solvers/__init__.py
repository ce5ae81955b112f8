"""The solver contract, and the built-in solvers."""

"""Finding a solver by its name, and running it: in this process, or in a supervised child."""

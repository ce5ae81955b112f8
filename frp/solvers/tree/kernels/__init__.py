"""The hot loops of the branch and bound. Importing a module here imports Numba, so do it late."""

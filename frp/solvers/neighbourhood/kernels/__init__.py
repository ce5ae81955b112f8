"""The hot loops of `fast`. Importing a module here imports Numba, so do it late."""

"""The inner searches' hot loops, compiled with Numba. Importing a module here imports Numba, so do it late."""

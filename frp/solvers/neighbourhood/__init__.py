"""The neighbourhood searches of `fast`: ruin and recreate under annealing, and swaps."""

"""The search behind `fast`: ruin and rebuild, under annealing."""

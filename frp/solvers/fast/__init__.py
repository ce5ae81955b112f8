"""`fast`: ruin and recreate, under annealing."""

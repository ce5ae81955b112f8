"""What a solver is handed, and what it hands back."""

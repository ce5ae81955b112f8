"""A plan on a map. Importing its parts imports Matplotlib."""

"""The paper's GA over x, and its inner searches over y."""

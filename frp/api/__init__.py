"""The public functions that answer a command's question, and what they give. The commands call them too."""

"""Outside programs: the `cmd:` protocol, and starting and ending them."""

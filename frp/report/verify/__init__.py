"""The report of `frp verify`."""

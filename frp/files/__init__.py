"""Every format that is read or written: instances, plans and lists of optima."""

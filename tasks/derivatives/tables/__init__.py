"""The tables of `derivatives`."""

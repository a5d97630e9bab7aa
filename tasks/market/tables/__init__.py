"""The tables of `market`."""

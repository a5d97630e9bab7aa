"""The tables of `scoring`."""

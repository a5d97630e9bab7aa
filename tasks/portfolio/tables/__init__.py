"""The tables of `portfolio`."""

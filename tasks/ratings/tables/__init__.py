"""The tables of `ratings`."""

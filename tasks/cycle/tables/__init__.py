"""The tables of `cycle`."""

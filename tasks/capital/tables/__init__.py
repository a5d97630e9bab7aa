"""The tables of `capital`."""

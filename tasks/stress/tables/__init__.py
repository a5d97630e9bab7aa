"""The tables of `stress`."""

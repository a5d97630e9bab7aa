"""LGDs and conversion factors from past defaults."""

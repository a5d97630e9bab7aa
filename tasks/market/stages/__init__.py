"""The stages of `market`."""

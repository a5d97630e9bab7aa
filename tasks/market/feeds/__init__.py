"""The feeds of `market`."""

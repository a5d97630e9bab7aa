"""The feeds of `derivatives`."""

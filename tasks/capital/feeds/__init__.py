"""The feeds of `capital`."""

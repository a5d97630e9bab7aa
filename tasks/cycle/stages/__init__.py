"""The stages of `cycle`."""

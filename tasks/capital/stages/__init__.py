"""The stages of `capital`."""

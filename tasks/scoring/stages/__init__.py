"""The stages of `scoring`."""

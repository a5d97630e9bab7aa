"""The stages of `derivatives`."""

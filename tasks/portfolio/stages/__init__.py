"""The stages of `portfolio`."""

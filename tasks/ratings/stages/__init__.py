"""The stages of `ratings`."""

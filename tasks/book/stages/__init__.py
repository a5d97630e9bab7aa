"""The stages of `book`."""

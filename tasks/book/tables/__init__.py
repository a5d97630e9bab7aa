"""The tables of `book`."""

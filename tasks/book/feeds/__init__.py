"""The feeds of `book`."""

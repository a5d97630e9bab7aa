"""Each module makes one part of the page from a `Source`."""

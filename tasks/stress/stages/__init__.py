"""The stages of `stress`."""

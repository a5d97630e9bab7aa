"""The stages of `backtests`."""

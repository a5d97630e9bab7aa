"""The tables of `backtests`."""

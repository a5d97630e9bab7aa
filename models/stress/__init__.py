"""Stress tests: the move behind a loss, and ratings along a path of the cycle."""

__all__: list[str] = []

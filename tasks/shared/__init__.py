"""The tables at which subjects meet, read as curves, matrices, histories and paths."""

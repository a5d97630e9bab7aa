"""Stages, their graph, and the one evaluator that runs them. It knows nothing of credit."""

"""The credit cycle, its link to the economy, and the correlations that follow from it."""

"""What each exposure earns on its capital."""

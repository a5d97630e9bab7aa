"""The stages, a module per subject. Their order follows from what each reads and writes."""

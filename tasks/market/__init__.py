"""Discount curves, and the default curves that spreads, bond prices and share prices imply."""

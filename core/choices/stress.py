"""What a stress test measures."""

VALUE_MEASURES = {
    "bond_value": "Change in bonds' value",
    "horizon_value": "Change in horizon value",
}
"""The market values among the measures of `stress_results`, with the heading of their change."""

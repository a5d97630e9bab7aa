"""Past PDs and loss forecasts, against what followed."""

name: swaption_fits
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _miss, max_value: 0.3}
    meta:
      check: swaptions_fit
      severity: warn
      message: >-
        The {currency} swaption of {expiry_years} years into {tenor_years} costs {price}, and the
        model gives {model_price}. Check the quote, change the currency's mean_reversion, or deliver
        only the swaptions that are like the book.

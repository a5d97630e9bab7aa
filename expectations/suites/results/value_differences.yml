name: value_differences
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: within_tolerance, value_set: [true]}
    meta:
      check: values_agree
      severity: warn
      message: >-
        The model's value of {trade_id} differs from its market_value by {difference}, which is
        {share_of_notional} of its notional. Simulated exposure and CVA rest on the model's. Check
        the trade's direction and terms, and that market_value is in base currency with accrued
        interest; or raise counterparty.value_tolerance.

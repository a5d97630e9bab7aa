name: sa_ccr_trades
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _swap_value_share, max_value: 0.5}
    meta:
      check: swap_value_plausible
      severity: warn
      message: >-
        {trade_id} is worth {market_value}, on a notional of {notional}. Check that its rates are
        fractions, as 0.0045 for 0.45%, and that its market_value is in base currency.

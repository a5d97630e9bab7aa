name: sa_ccr
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _trades_left_out, min_value: 0, max_value: 0}
    meta:
      check: trades_all_measured
      severity: refuse
      message: >-
        {netting_set_id} has {trades} trades, which is not the number in sa_ccr_trades.
  - type: expect_column_values_to_be_between
    kwargs: {column: _addon_gap, max_value: 1.0e-9}
    meta:
      check: addon_adds_up
      severity: refuse
      message: >-
        addon is {addon} for {netting_set_id}, which is not the sum over its hedging sets.
  - type: expect_column_values_to_be_between
    kwargs: {column: _unsound, max_value: 1.0e-9}
    meta:
      check: ead_within_bounds
      severity: refuse
      message: >-
        ead is {ead} for {netting_set_id}: it is above its cap, or its replacement cost or future
        exposure is out of bounds.

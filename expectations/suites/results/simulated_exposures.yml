name: simulated_exposures
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _value_gap, max_value: 1.0e-6}
    meta:
      check: paths_start_at_value
      severity: refuse
      message: >-
        The paths of {netting_set_id} start from {value}, which is not the sum of its trade_values.
  - type: expect_column_values_to_be_between
    kwargs: {column: _share_gap, max_value: 1.0e-6}
    meta:
      check: trades_add_up
      severity: refuse
      message: >-
        The trades' shares do not add up to the epe and cva of {netting_set_id}.
  - type: expect_column_values_to_be_between
    kwargs: {column: _epe_above_effective, max_value: 1.0e-9}
    meta:
      check: effective_at_least_epe
      severity: refuse
      message: >-
        effective_epe is {effective_epe} for {netting_set_id}, below its epe of {epe}.

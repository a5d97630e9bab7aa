name: sa_ccr_hedging_sets
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _above_gross, max_value: 1.0e-9}
    meta:
      check: offsets_never_add
      severity: refuse
      message: >-
        addon is {addon} for {hedging_set} in {netting_set_id}, more than its trades would have
        apart.

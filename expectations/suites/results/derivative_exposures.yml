name: derivative_exposures
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _gap, max_value: 1.0e-9}
    meta:
      check: ead_adds_up
      severity: refuse
      message: >-
        The netting sets' irb_ead is not the sum of their EAD in sa_ccr.

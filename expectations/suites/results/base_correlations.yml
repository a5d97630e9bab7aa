name: base_correlations
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _miss_bp, max_value: 1.0e-4}
    meta:
      check: tranches_reprice
      severity: refuse
      message: >-
        The base correlation of {basket_id} at {detachment} misses its {maturity_years}-year quote
        by {_miss_bp} bp of upfront.

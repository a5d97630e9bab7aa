name: cva_capital
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _gap, max_value: 1.0e-9}
    meta:
      check: exposure_all_covered
      severity: refuse
      message: >-
        ead is {ead}, which is not the sum in sa_ccr less that with central counterparties.
  - type: expect_column_values_to_be_between
    kwargs: {column: _unsound, max_value: 1.0e-9}
    meta:
      check: diversification_within_bounds
      severity: refuse
      message: >-
        k_reduced is {k_reduced}, which is not between the largest counterparty's charge and the sum
        of them all.

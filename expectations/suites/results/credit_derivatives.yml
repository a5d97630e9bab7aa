name: credit_derivatives
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _par_gap, max_value: 1.0e-9}
    meta:
      check: value_follows_from_par_spread
      severity: refuse
      message: >-
        The value of {trade_id} differs by {_par_gap} of its notional from what its par spread and
        risky annuity give.
  - type: expect_column_values_to_be_between
    kwargs: {column: _protection_share, min_value: -1.0e-6}
    meta:
      check: protection_has_value
      severity: warn
      message: >-
        The protection in {trade_id} is worth {protection_leg}, which is less than nothing. The base
        correlations of {basket_id} rise too steeply for it: check its tranche_quotes.

name: portfolio_risk
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _expected_loss_gap, max_value: 1.0e-9}
    meta:
      check: expected_loss_adds_up
      severity: refuse
      message: >-
        The expected loss of {model} is {value}, which is not the sum over performing exposures,
        less what bought protection can pay.
  - type: expect_column_values_to_be_between
    kwargs: {column: _es_below_var, max_value: 1.0e-9}
    meta:
      check: es_at_least_var
      severity: refuse
      message: >-
        ES is below VaR for {model} at {confidence}.
  - type: expect_column_values_to_be_between
    kwargs: {column: _obligor_gap, max_value: 1.0e-8}
    meta:
      check: obligors_add_up
      severity: refuse
      message: >-
        The obligors' contributions to {measure} of {model} do not add up to {value}.
  - type: expect_column_values_to_be_between
    kwargs: {column: _exposure_gap, max_value: 1.0e-8}
    meta:
      check: exposures_add_up
      severity: refuse
      message: >-
        The exposures' contributions to {measure} of {model} do not add up to {value}.

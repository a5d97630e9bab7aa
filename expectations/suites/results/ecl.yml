name: ecl
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _within_exposure, value_set: [true]}
    meta:
      check: provision_in_range
      severity: refuse
      message: >-
        {exposure_id} has a twelve-month loss of {twelve_month_ecl}, a lifetime loss of
        {lifetime_ecl} and a provision of {ecl}, on {drawn} drawn and {undrawn} undrawn.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _within_balance, value_set: [true]}
    meta:
      check: provision_within_balance
      severity: warn
      message: >-
        The model provides {model_ecl} for {exposure_id}, which has only {drawn} drawn and {undrawn}
        undrawn. A rate below zero makes later losses count for more: check its effective_rate.

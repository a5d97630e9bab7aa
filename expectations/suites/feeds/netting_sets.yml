name: netting_sets
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_obligor_id, value_set: [true]}
    meta:
      check: counterparty_known
      severity: reject
      message: >-
        obligor_id {obligor_id} has no usable row in obligors{_cause_obligor_id}
  - type: expect_column_values_to_be_between
    kwargs: {column: _least, min_value: 0}
    meta:
      check: not_negative
      severity: reject
      message: >-
        A threshold, minimum transfer or initial margin of {netting_set_id} is {_least}. Only
        variation_margin can be below 0.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _days_fit, value_set: [true]}
    meta:
      check: days_in_range
      severity: reject
      message: >-
        remargin_days is {remargin_days} and margin_period_days is {margin_period_days} for
        {netting_set_id}. Give business days, from 1 to 250.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _says_if_margined, value_set: [true]}
    meta:
      check: says_if_margined
      severity: reject
      message: >-
        {netting_set_id} has terms of margining, but margined is empty. Say yes or no.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _margin_given, value_set: [true]}
    meta:
      check: margin_given
      severity: warn
      message: >-
        {netting_set_id} is margined but has no variation_margin, so none is taken to be held or
        posted. Give the balance, even if it is 0.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _margin_dated, value_set: [true]}
    meta:
      check: margin_dated
      severity: warn
      message: >-
        variation_margin is {variation_margin} for {netting_set_id} with no as_of, so it counts on
        every date. Deliver each day's balance with its as_of.

name: bought_protection
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _share_of_loss, max_value: 1.000000001}
    meta:
      check: no_gain_from_default
      severity: refuse
      message: >-
        Protection on {obligor_id} pays {_share_of_loss} times what the bank can lose on it.

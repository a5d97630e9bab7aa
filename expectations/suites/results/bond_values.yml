name: bond_values
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _price_miss, max_value: 1.0e-6}
    meta:
      check: prices_reprice
      severity: refuse
      message: >-
        The trigger intensity of {exposure_id} misses its price by {_price_miss}.
  - type: expect_column_values_to_be_between
    kwargs: {column: _face_ratio, min_value: 0.1, max_value: 10}
    meta:
      check: face_near_drawn
      severity: warn
      message: >-
        The face value of {exposure_id} is {_face_ratio} times what is drawn in exposures. Give both
        in the same unit and currency.

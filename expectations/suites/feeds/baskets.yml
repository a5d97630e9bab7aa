name: baskets
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: weight, min_value: 0, strict_min: true}
    meta:
      check: weight_positive
      severity: refuse
      message: >-
        weight is {weight} for {_key}. Give a weight above 0, or leave the name out.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _weights_agree, value_set: [true]}
    meta:
      check: weights_for_all
      severity: refuse
      message: >-
        {basket_id} has a weight for some names and none for others. Give all or none.
  - type: expect_column_values_to_be_null
    kwargs: {column: _problem}
    meta:
      check: readable
      severity: refuse
      message: >-
        {_problem} Without this name the basket would be another.

name: emissions
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: earnings, min_value: 0, strict_min: true}
    meta:
      check: earnings_positive
      severity: reject
      message: earnings is {earnings} for {obligor_id}. Give an amount above 0.
  - type: expect_column_values_to_be_between
    kwargs: {column: firm_value, min_value: 0, strict_min: true}
    meta:
      check: value_positive
      severity: reject
      message: firm_value is {firm_value} for {obligor_id}. Give an amount above 0.

name: transition_matrix
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_from_rating, value_set: [true]}
    meta:
      check: from_rating_known
      severity: reject
      message: >-
        from_rating is {from_rating}, which is not on the rating scale. Say what it stands for with
        aliases under [ratings].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_to_rating, value_set: [true]}
    meta:
      check: to_rating_known
      severity: reject
      message: >-
        to_rating is {to_rating}, which is not on the rating scale. Say what it stands for with
        aliases under [ratings].
  - type: expect_column_values_to_be_between
    kwargs: {column: probability, min_value: 0, max_value: 1}
    meta:
      check: probability_in_range
      severity: reject
      message: >-
        probability is {probability}, outside 0 to 1. If the file gives percent, set
        units.probability = "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: _row_sum, min_value: 0.995, max_value: 1.005}
    meta:
      check: rows_sum_to_one
      severity: refuse
      message: >-
        The row for {from_rating} adds up to {_row_sum}, not 1. Check for a missing column such as
        NR, and that rows and columns are not swapped. If the sum is near 100, set
        units.probability = "percent" under [feeds.transition_matrix]; if near 0.01, "fraction".

name: pools
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _shares_fit, value_set: [true]}
    meta:
      check: shares_in_range
      severity: reject
      message: >-
        A capital ratio, share or LGD of {pool_id} is outside 0 to 1. If the file gives percent, say
        so under [feeds.{feed}], as in units.k_sa = "percent".
  - type: expect_column_values_to_be_between
    kwargs: {column: effective_number, min_value: 1}
    meta:
      check: number_at_least_one
      severity: reject
      message: >-
        effective_number is {effective_number} for {pool_id}. Give the inverse of the Herfindahl
        index, which is at least 1.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _irb_complete, value_set: [true]}
    meta:
      check: irb_terms_given
      severity: reject
      message: >-
        {pool_id} has a k_irb, so it needs an lgd and, unless it is retail, an effective_number. Add
        them.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _stc_fits, value_set: [true]}
    meta:
      check: stc_possible
      severity: reject
      message: >-
        {pool_id} is stc, which a resecuritisation or a non-performing pool cannot be. Correct one
        of them.

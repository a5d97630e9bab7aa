name: grade_pds
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _defaults_behind, min_value: 20}
    meta:
      check: enough_defaults
      severity: warn
      message: >-
        The PDs of the grades rest on few defaults ({_defaults_behind}), so those of the best grades
        may be far too low. Under [ratings], set low_default_pds = "upper_bound", or supply a
        transition_matrix and set shrinkage_years.
  - type: expect_column_values_to_be_between
    kwargs: {column: _times_below_supplied, max_value: 2}
    meta:
      check: near_supplied_matrix
      severity: warn
      message: >-
        The PD of {rating} is {pd}, and the supplied matrix's {supplied_pd} is over twice the top of
        its interval. Check that the history holds its defaults and withdrawals; see lapse_years
        under [ratings].

name: capital_summary
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _gap, max_value: 1.0e-9}
    meta:
      check: rwa_adds_up
      severity: refuse
      message: >-
        rwa is {rwa}, which is not the sum of its parts.
  - type: expect_column_values_to_be_between
    kwargs: {column: surplus, min_value: 0}
    meta:
      check: capital_sufficient
      severity: warn
      message: >-
        Capital is short of the minimum ratios and the conservation buffer: surplus is {surplus}.

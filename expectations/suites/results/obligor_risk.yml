name: obligor_risk
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _fallback_percent, max_value: 10}
    meta:
      check: few_fallback_pds
      severity: warn
      message: >-
        {_fallback_percent}% of the obligors take the fallback PD of {pd}, since nothing in
        obligors.pd_sources gives them one. The first is {obligor_id}, which {_lacks}.

name: defaults
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: ead, min_value: 0}
    meta:
      check: ead_not_negative
      severity: reject
      message: >-
        ead is {ead} for {_key}. Give what was owed as a positive amount.
  - type: expect_column_values_to_be_between
    kwargs: {column: _default_dates, max_value: 1}
    meta:
      check: one_date_a_default
      severity: reject
      message: >-
        {_key} has {_default_dates} dates. Give each default of a facility its own default_id.
  - type: expect_column_values_to_be_between
    kwargs: {column: _workout_days, min_value: 0}
    meta:
      check: closed_after_default
      severity: reject
      message: >-
        {_key} closed on {closed_date}, before it defaulted on {date}. Correct the dates.
  - type: expect_column_values_to_be_between
    kwargs: {column: discount_rate, min_value: 0, max_value: 1}
    meta:
      check: rate_in_range
      severity: reject
      message: >-
        discount_rate is {discount_rate} for {_key}, outside 0 to 1. If the file gives percent, set
        units.discount_rate = "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: _least_before, min_value: 0}
    meta:
      check: balances_not_negative
      severity: reject
      message: >-
        {_key} has a drawn_before or undrawn_before of {_least_before}. To take it as 0, set
        credit_balances = "nothing_drawn" or over_limit = "nothing_undrawn" under [exposures].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _given_before, value_set: [0, 2]}
    meta:
      check: both_balances
      severity: reject
      message: >-
        {_key} gives only one of drawn_before and undrawn_before. Give both, or neither.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: seniority, value_set: [senior, senior_unsecured, senior_secured, subordinated]}
    meta:
      check: seniority_known
      severity: reject
      message: >-
        seniority is {seniority} for {_key}, which no exposure can have. Say whether it is senior,
        senior_secured or subordinated with aliases.seniority under [feeds.{feed}].

name: swaption_volatilities
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: kind, value_set: [normal, lognormal]}
    meta:
      check: kind_known
      severity: reject
      message: >-
        kind is {kind}, not normal or lognormal. Say which it is with aliases.kind under
        [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _times_fit, value_set: [true]}
    meta:
      check: times_in_range
      severity: reject
      message: >-
        expiry is {expiry} years and tenor is {tenor}. Both must be above 0, and together at most
        100. Write months as 6M.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _size_fits, value_set: [true]}
    meta:
      check: volatility_in_range
      severity: reject
      message: >-
        A {kind} volatility is {volatility}. A normal one lies from 0.0002 to 0.06, and a lognormal
        one from 0.03 to 3. Check kind, or set units.volatility under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: frequency, min_value: 1, max_value: 12}
    meta:
      check: frequency_in_range
      severity: reject
      message: >-
        frequency is {frequency}. Give payments a year, from 1 to 12.

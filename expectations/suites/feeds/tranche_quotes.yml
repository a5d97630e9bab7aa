name: tranche_quotes
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_basket_id, value_set: [true]}
    meta:
      check: basket_known
      severity: reject
      counts: false
      message: >-
        basket_id {basket_id} has no usable row in baskets{_cause_basket_id}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _points_fit, value_set: [true]}
    meta:
      check: points_in_order
      severity: reject
      message: >-
        attachment is {attachment} and detachment is {detachment} for {basket_id}. They must rise,
        from 0 to 1. If the file gives percent, set units.attachment and units.detachment to
        "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: upfront, min_value: -1, max_value: 1}
    meta:
      check: upfront_in_range
      severity: reject
      message: >-
        upfront is {upfront} for {_key}, which is more than the whole tranche. If the file gives
        points, set units.upfront = "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: spread_bp, min_value: 0}
    meta:
      check: spread_not_negative
      severity: reject
      message: >-
        spread_bp is {spread_bp} for {_key}. Give the premium that the buyer of protection pays.
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_to_maturity, min_value: 1}
    meta:
      check: not_matured
      severity: reject
      counts: false
      message: >-
        The quote for {basket_id} matured on {maturity_date}. Leave it out, or correct the date.
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_to_maturity, max_value: 36525}
    meta:
      check: maturity_in_range
      severity: reject
      message: >-
        The quote for {basket_id} matures on {maturity_date}, more than 100 years from now. Correct
        the date.
  - type: expect_column_values_to_be_between
    kwargs: {column: _currencies, max_value: 1}
    meta:
      check: one_currency
      severity: reject
      message: >-
        The quotes for {basket_id} that mature on {maturity_date} differ in currency. Give the same
        one on each.

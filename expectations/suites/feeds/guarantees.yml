name: guarantees
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_exposure_id, value_set: [true]}
    meta:
      check: exposure_known
      severity: reject
      counts: false
      message: >-
        exposure_id {exposure_id} has no usable row in exposures{_cause_exposure_id}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _has_fx_rate, value_set: [true]}
    meta:
      check: fx_rate_known
      severity: reject
      message: >-
        currency is {currency}, which has no usable rate in fx_rates for {as_of}{_cause_currency}
  - type: expect_column_values_to_be_between
    kwargs: {column: _term_days, min_value: 0}
    meta:
      check: ends_after_start
      severity: reject
      message: >-
        end_date {end_date} is before start_date {start_date}. Correct one of them.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_guarantor_id, value_set: [true]}
    meta:
      check: guarantor_known
      severity: reject
      message: >-
        guarantor_id {guarantor_id} has no usable row in obligors{_cause_guarantor_id}
  - type: expect_column_values_to_be_between
    kwargs: {column: amount, min_value: 0}
    meta:
      check: amount_not_negative
      severity: reject
      message: >-
        amount is {amount} for {guarantee_id}. Protection that the bank has sold is an exposure: put
        it in exposures as a credit_substitute.
  - type: expect_column_values_to_be_between
    kwargs: {column: _descriptions, max_value: 1}
    meta:
      check: rows_agree
      severity: reject
      message: >-
        The rows of {guarantee_id} differ in guarantor_id, amount or currency. Give the whole
        guarantee on each, or give each part a guarantee_id of its own.

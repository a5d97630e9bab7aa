name: collateral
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
    kwargs:
      column: collateral_type
      value_set: [cash, gold, sovereign_debt, other_debt, main_index_equity, other_listed_equity,
        receivables, residential_property, commercial_property, other_physical]
    meta:
      check: collateral_type_known
      severity: reject
      message: >-
        collateral_type is {collateral_type}, not one of cash, gold, sovereign_debt, other_debt,
        main_index_equity, other_listed_equity, receivables, residential_property,
        commercial_property, other_physical. Say which it is with aliases.collateral_type under
        [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: _least, min_value: 0}
    meta:
      check: not_negative
      severity: reject
      message: >-
        value or prior_liens is {_least} for {collateral_id}. Neither can be below 0.
  - type: expect_column_values_to_be_between
    kwargs: {column: _descriptions, max_value: 1}
    meta:
      check: rows_agree
      severity: reject
      message: >-
        The rows of {collateral_id} differ in collateral_type, value, currency or prior_liens. Give
        the whole asset on each, or give each part a collateral_id of its own.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_issuer_id, value_set: [true]}
    meta:
      check: issuer_known
      severity: reject
      message: >-
        issuer_id {issuer_id} has no usable row in obligors{_cause_issuer_id}
  - type: expect_column_values_to_match_regex
    kwargs:
      column: issue_rating
      regex: '(?i)^(AAA|(AA|A|BBB|BB|B|CCC)[+-]?|(Aa|A|Baa|Ba|B|Caa)[123]?|CC|Ca|C|[SR]?D|NR|WR|WD)$'
    meta:
      check: issue_rating_known
      severity: reject
      message: >-
        issue_rating is {issue_rating}, which is no agency's long-term rating. Say what it stands
        for with aliases.issue_rating under [feeds.{feed}], or leave it empty.
  - type: expect_column_values_to_be_between
    kwargs: {column: revaluation_days, min_value: 1}
    meta:
      check: revaluation_days_positive
      severity: reject
      message: >-
        revaluation_days is {revaluation_days}. For daily revaluation, give 1.

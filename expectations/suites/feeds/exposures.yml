name: exposures
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_obligor_id, value_set: [true]}
    meta:
      check: obligor_known
      severity: reject
      message: >-
        obligor_id {obligor_id} has no usable row in obligors{_cause_obligor_id}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _has_fx_rate, value_set: [true]}
    meta:
      check: fx_rate_known
      severity: reject
      message: >-
        currency is {currency}, which has no usable rate in fx_rates for {as_of}{_cause_currency}
  - type: expect_column_values_to_be_between
    kwargs: {column: drawn, min_value: 0}
    meta:
      check: drawn_not_negative
      severity: reject
      message: >-
        drawn is {drawn}, a credit balance. To take it as nothing drawn and keep any undrawn limit,
        set credit_balances = "nothing_drawn" under [exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: undrawn, min_value: 0}
    meta:
      check: undrawn_not_negative
      severity: reject
      message: >-
        undrawn is {undrawn}, as for a line drawn past its limit. To take it as 0 and keep what is
        drawn, set over_limit = "nothing_undrawn" under [exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: _given_drawn, min_value: 0}
    meta:
      check: not_in_credit
      severity: warn
      message: >-
        drawn is {_given_drawn} for {exposure_id}, which credit_balances under [exposures] takes as
        nothing drawn.
  - type: expect_column_values_to_be_between
    kwargs: {column: _given_undrawn, min_value: 0}
    meta:
      check: not_over_limit
      severity: warn
      message: >-
        undrawn is {_given_undrawn} for {exposure_id}, which over_limit under [exposures] takes as
        0.
  - type: expect_column_values_to_be_null
    kwargs: {column: reversed_sign}
    meta:
      check: amounts_have_their_sign
      severity: refuse
      scope: feed
      message: >-
        Most of {reversed_sign} is negative, so the file seems to give it with the opposite sign,
        and to take it as 0 would leave it out. Reverse the sign. If it is right, set
        severity.exposures.amounts_have_their_sign = "warn" under [quality].
  - type: expect_column_values_to_be_between
    kwargs: {column: _amount, max_value: 1.0e+18}
    meta:
      check: amount_plausible
      severity: reject
      message: >-
        drawn and undrawn come to {_amount} in base currency, more than any lender holds. Check the
        row, and units under [feeds.exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: lgd, min_value: 0, max_value: 1}
    meta:
      check: lgd_in_range
      severity: reject
      message: >-
        lgd is {lgd}, outside 0 to 1. If the file gives percent, set units.lgd = "percent" under
        [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: ccf, min_value: 0, max_value: 1}
    meta:
      check: ccf_in_range
      severity: reject
      message: >-
        ccf is {ccf}, outside 0 to 1. If the file gives percent, set units.ccf = "percent" under
        [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: best_estimate_loss, min_value: 0, max_value: 1}
    meta:
      check: best_estimate_loss_in_range
      severity: reject
      message: >-
        best_estimate_loss is {best_estimate_loss}, outside 0 to 1. If the file gives percent, set
        units.best_estimate_loss = "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: coupon, min_value: -0.1, max_value: 1}
    meta:
      check: coupon_in_range
      severity: reject
      lenient: true
      message: >-
        coupon is {coupon}, outside -0.1 to 1. If the file gives percent, set units.coupon =
        "percent" under [feeds.exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: effective_rate, min_value: -0.1, max_value: 1}
    meta:
      check: effective_rate_in_range
      severity: reject
      message: >-
        effective_rate is {effective_rate}, outside -0.1 to 1. If the file gives percent, set
        units.effective_rate = "percent" under [feeds.exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: prepayment_rate, min_value: 0, max_value: 0.99}
    meta:
      check: prepayment_rate_in_range
      severity: reject
      message: >-
        prepayment_rate is {prepayment_rate}, outside 0 to 0.99. If the file gives percent, set
        units.prepayment_rate = "percent" under [feeds.exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: origination_pd, min_value: 0, max_value: 1}
    meta:
      check: origination_pd_in_range
      severity: reject
      message: >-
        origination_pd is {origination_pd}, outside 0 to 1. If the file gives percent, set
        units.origination_pd = "percent" under [feeds.exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: margin, min_value: -0.1, max_value: 1}
    meta:
      check: margin_in_range
      severity: reject
      message: >-
        margin is {margin}, outside -0.1 to 1. If the file gives percent, set
        units.margin = "percent" under [feeds.exposures].
  - type: expect_column_values_to_be_between
    kwargs: {column: fee_rate, min_value: 0, max_value: 0.2}
    meta:
      check: fee_rate_in_range
      severity: reject
      message: >-
        fee_rate is {fee_rate}, outside 0 to 0.2. If the file gives percent, set
        units.fee_rate = "percent" under [feeds.exposures].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_origination_rating, value_set: [true]}
    meta:
      check: origination_rating_known
      severity: reject
      message: >-
        origination_rating is {origination_rating}, which is not on the rating scale. Say what it
        stands for with aliases under [ratings].
  - type: expect_column_values_to_be_between
    kwargs: {column: days_past_due, min_value: 0}
    meta:
      check: days_past_due_not_negative
      severity: reject
      message: >-
        days_past_due is {days_past_due}. For a loan that is up to date, give 0.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: seniority, value_set: [senior, senior_unsecured, senior_secured, subordinated]}
    meta:
      check: seniority_known
      severity: reject
      message: >-
        seniority is {seniority}, not one of senior, senior_unsecured, senior_secured, subordinated.
        Say which it is with aliases.seniority under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: amortisation, value_set: [bullet, linear, annuity]}
    meta:
      check: amortisation_known
      severity: reject
      message: >-
        amortisation is {amortisation}, not one of bullet, linear, annuity. Say which it is with
        aliases.amortisation under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs:
      column: commitment_type
      value_set: [commitment, cancellable, trade_letter_of_credit, transaction_contingent,
        note_issuance, credit_substitute]
    meta:
      check: commitment_type_known
      severity: reject
      message: >-
        commitment_type is {commitment_type}, not one of commitment, cancellable,
        trade_letter_of_credit, transaction_contingent, note_issuance, credit_substitute. Say which
        it is with aliases.commitment_type under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs:
      column: lending_type
      value_set: [general, income_producing, land_development, project_construction,
        project_operation, object_or_commodity]
    meta:
      check: lending_type_known
      severity: reject
      message: >-
        lending_type is {lending_type}, not one of general, income_producing, land_development,
        project_construction, project_operation, object_or_commodity. Say which it is with
        aliases.lending_type under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: _term_days, min_value: 0}
    meta:
      check: matures_after_origination
      severity: reject
      lenient: true
      message: >-
        maturity_date {maturity_date} is before origination_date {origination_date}. Correct one of
        them.
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_to_maturity, min_value: 0}
    meta:
      check: not_past_maturity
      severity: warn
      message: >-
        {exposure_id} matured on {maturity_date} and is still in the book, so past_maturity under
        [exposures] treats it as {past_maturity}. If it runs on, correct the date: under past_due
        its days past due count from then, and can put its obligor in default.
  - type: expect_column_values_to_be_between
    kwargs: {column: row_count_change, max_value: {$PARAMETER: max_row_count_change}}
    meta:
      check: row_count_steady
      severity: warn
      scope: feed
      message: >-
        There are {rows} exposures, where {previous_date} had {previous_rows}. Check that the file
        is whole.
  - type: expect_column_values_to_be_between
    kwargs: {column: amount_change, max_value: {$PARAMETER: max_amount_change}}
    meta:
      check: total_steady
      severity: warn
      scope: feed
      message: >-
        Exposures add up to {amount}, where on {previous_date} they added up to {previous_amount}.
        Check that the file is whole.
  - type: expect_column_values_to_be_between
    kwargs: {column: typical_amount_ratio, max_value: 90}
    meta:
      check: amounts_in_same_unit
      severity: refuse
      scope: feed
      message: >-
        The median exposure is {median_amount}, where on {previous_date} it was
        {previous_median_amount}. If the unit has changed, set units.drawn under [feeds.exposures].
        If the change is real, set severity.exposures.amounts_in_same_unit = "warn" under [quality].

name: trades
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs:
      column: product
      value_set: [interest_rate_swap, fx_forward, cross_currency_swap, cds, index_cds, tranche,
        kth_to_default, swaption, fx_option, equity_forward, equity_option, commodity_forward,
        commodity_option]
    meta:
      check: product_supported
      severity: reject
      message: >-
        product is {product} for {trade_id}, which is not supported, so it has no value and no
        exposure here. If it is one of interest_rate_swap, fx_forward, cross_currency_swap, cds,
        index_cds, tranche, kth_to_default, swaption, fx_option, equity_forward, equity_option,
        commodity_forward, commodity_option, say which with aliases.product under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _direction_fits, value_set: [true]}
    meta:
      check: direction_known
      severity: reject
      message: >-
        direction is {direction} for {trade_id}. An interest_rate_swap is pay_fixed or
        receive_fixed, and all else is buy or sell. Say which with aliases.direction under
        [feeds.{feed}].
  - type: expect_column_values_to_be_null
    kwargs: {column: _lacking}
    meta:
      check: terms_given
      severity: reject
      message: >-
        {trade_id} has no {_lacking}, which every {product} needs. Add it.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_netting_set_id, value_set: [true]}
    meta:
      check: netting_set_known
      severity: reject
      message: >-
        netting_set_id {netting_set_id} has no usable row in netting_sets{_cause_netting_set_id}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_reference_id, value_set: [true]}
    meta:
      check: reference_known
      severity: reject
      message: >-
        reference_id {reference_id} has no usable row in obligors{_cause_reference_id}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_basket_id, value_set: [true]}
    meta:
      check: basket_known
      severity: reject
      message: >-
        basket_id {basket_id} has no usable row in baskets{_cause_basket_id}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _has_fx_rate, value_set: [true]}
    meta:
      check: fx_rate_known
      severity: reject
      message: >-
        currency is {currency}, which has no usable rate in fx_rates for {as_of}{_cause_currency}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _has_other_currency_rate, value_set: [true]}
    meta:
      check: other_fx_rate_known
      severity: reject
      message: >-
        other_currency is {other_currency}, which has no usable rate in fx_rates for
        {as_of}{_cause_other_currency}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _other_currency_differs, value_set: [true]}
    meta:
      check: currencies_differ
      severity: reject
      message: >-
        other_currency is {other_currency} for {trade_id}, and so is its currency. Give the two that
        are exchanged.
  - type: expect_column_values_to_be_between
    kwargs: {column: _least_notional, min_value: 0, strict_min: true}
    meta:
      check: notional_positive
      severity: reject
      message: >-
        A notional of {trade_id} is {_least_notional}. Give its size, and let direction say which
        way it goes.
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_unless_long_past, min_value: 1}
    meta:
      check: not_matured
      severity: reject
      counts: false
      message: >-
        {trade_id} matured on {maturity_date}, so nothing more is owed on it. Leave it out, or
        correct the date.
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_to_maturity, min_value: -7}
    meta:
      check: not_long_matured
      severity: reject
      message: >-
        {trade_id} matured on {maturity_date}, more than a week ago. Correct the date, or leave it
        out.
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_to_maturity, max_value: 36525}
    meta:
      check: maturity_in_range
      severity: reject
      message: >-
        {trade_id} matures on {maturity_date}, more than 100 years from now. Correct the date.
  - type: expect_column_values_to_be_between
    kwargs: {column: _term_days, min_value: 1}
    meta:
      check: ends_after_start
      severity: reject
      message: >-
        maturity_date {maturity_date} is not after start_date {start_date}. Correct one of them.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _exercise_fits, value_set: [true]}
    meta:
      check: exercise_in_range
      severity: reject
      message: >-
        exercise_date is {exercise_date} for {trade_id}; it must be after {as_of} and no later than
        maturity_date, which for a swaption is the later end of its swap. Enter an exercised option
        as what it has become.
  - type: expect_column_values_to_be_between
    kwargs: {column: _largest_rate, max_value: 0.6}
    meta:
      check: rates_in_range
      severity: reject
      lenient: true
      message: >-
        A fixed rate, fixing or swaption's strike or price of {trade_id} is {_largest_rate} in size,
        above 0.6. If the file gives percent, say so under [feeds.{feed}], as in
        units.fixed_rate = "percent".
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _frequencies_fit, value_set: [true]}
    meta:
      check: frequencies_known
      severity: reject
      message: >-
        fixed_frequency is {fixed_frequency} and floating_frequency is {floating_frequency} for
        {trade_id}. Give payments a year: 1, 2, 3, 4, 6 or 12.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: option_type, value_set: [call, put]}
    meta:
      check: option_type_known
      severity: reject
      message: >-
        option_type is {option_type}, not call or put. Say which with aliases.option_type under
        [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _points_fit, value_set: [true]}
    meta:
      check: points_in_order
      severity: reject
      message: >-
        attachment is {attachment} and detachment is {detachment} for {trade_id}. They must rise,
        from 0 to 1. If the file gives percent, set units.attachment and units.detachment to
        "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: kth, min_value: 1}
    meta:
      check: kth_positive
      severity: reject
      message: >-
        kth is {kth} for {trade_id}. The first default is 1.
  - type: expect_column_values_to_match_regex
    kwargs:
      column: reference_rating
      regex: '(?i)^(AAA|(AA|A|BBB|BB|B|CCC)[+-]?|(Aa|A|Baa|Ba|B|Caa)[123]?|CC|Ca|C|[SR]?D|NR|WR|WD)$'
    meta:
      check: reference_rating_known
      severity: reject
      message: >-
        reference_rating is {reference_rating}, which is no agency's long-term rating. Say what it
        stands for with aliases.reference_rating under [feeds.{feed}], or leave it empty.
  - type: expect_column_values_to_be_in_set
    kwargs:
      column: commodity_group
      value_set: [energy, electricity, metals, agriculture, other]
    meta:
      check: commodity_group_known
      severity: reject
      message: >-
        commodity_group is {commodity_group}, not one of energy, electricity, metals, agriculture,
        other. Say which with aliases.commodity_group under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: _leg_ratio, max_value: 3}
    meta:
      check: legs_agree
      severity: reject
      lenient: true
      message: >-
        {trade_id} exchanges {notional} {currency} for {other_notional} {other_currency}, and at
        today's rates one is worth {_leg_ratio} times the other. Check that each amount is beside
        its own currency, that other_notional is an amount and not a rate, and that fx_rates gives
        base currency for one unit.
  - type: expect_column_values_to_be_between
    kwargs: {column: _moneyness, max_value: 20}
    meta:
      check: strike_near_price
      severity: reject
      lenient: true
      message: >-
        strike is {strike} and underlying_price is {underlying_price} for {trade_id}. Give both in
        one unit.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _premium_fits, value_set: [true]}
    meta:
      check: premium_in_basis_points
      severity: reject
      lenient: true
      message: >-
        spread_bp is {spread_bp} for {trade_id}. Give the premium in basis points, and let direction
        say who pays it. If the file gives fractions, set units.spread_bp = "fraction" under
        [feeds.{feed}].
  - type: expect_column_values_to_be_null
    kwargs: {column: _stray}
    meta:
      check: terms_fit_product
      severity: reject
      lenient: true
      message: >-
        {trade_id} has {_stray}, which no {product} has. Correct the product or the term. An FX swap
        is two forwards.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _option_value_fits, value_set: [true]}
    meta:
      check: option_value_signed
      severity: warn
      message: >-
        market_value is {market_value} for {trade_id}, an option whose direction is {direction}.
        Unless its premium is still to be paid, the sign is wrong.

name: tranches
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: amount, min_value: 0}
    meta:
      check: amount_not_negative
      severity: reject
      message: >-
        amount is {amount} for {position_id}. A short position offsets nothing here: leave it out.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _has_fx_rate, value_set: [true]}
    meta:
      check: fx_rate_known
      severity: reject
      message: >-
        currency is {currency}, which has no usable rate in fx_rates for {as_of}{_cause_currency}
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _points_fit, value_set: [true]}
    meta:
      check: points_in_order
      severity: reject
      message: >-
        attachment is {attachment} and detachment is {detachment} for {position_id}. They must rise,
        from 0 to 1. If the file gives percent, set units.attachment and units.detachment to
        "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _senior_fits, value_set: [true]}
    meta:
      check: senior_ranks_first
      severity: reject
      message: >-
        {position_id} is senior, but its detachment of {detachment} puts others ahead of it. Correct
        one of them. Tranches that differ only in maturity have the same points.
  - type: expect_column_values_to_be_between
    kwargs: {column: maturity_years, min_value: 0}
    meta:
      check: maturity_not_negative
      severity: reject
      message: >-
        maturity_years is {maturity_years} for {position_id}. Give the time that is left.
  - type: expect_column_values_to_match_regex
    kwargs:
      column: rating
      regex: '(?i)^(AAA|(AA|A|BBB|BB|B|CCC)([+-]| ?\((high|low)\))?|(Aa|A|Baa|Ba|B|Caa)[123]|CC|Ca|C|[SR]?D|NR|WR|WD) ?(sf|\(sf\))?$'
    meta:
      check: rating_known
      severity: reject
      message: >-
        rating is {rating}, which is no agency's long-term rating. Say what it stands for with
        aliases.rating under [feeds.{feed}], or move it to short_term_rating.
  - type: expect_column_values_to_match_regex
    kwargs:
      column: short_term_rating
      regex: '(?i)^((A|P|F)-?[123]|(A|F)-?1\+|B|C|[SR]?D|NP|NR|WR|WD) ?(sf|\(sf\))?$'
    meta:
      check: short_term_rating_known
      severity: reject
      message: >-
        short_term_rating is {short_term_rating}, which is not like A-1, P-2, F3 or NP. Say what it
        stands for with aliases.short_term_rating under [feeds.{feed}].
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_to_maturity, min_value: 0}
    meta:
      check: not_matured
      severity: warn
      message: >-
        {position_id} matured on {maturity_date}, so it takes the shortest maturity and its low
        weight. Correct the date, or leave it out.

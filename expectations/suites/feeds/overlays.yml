# To reject a row would drop an overlay from the provisions, so every fault refuses the run.
name: overlays
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: _problem}
    meta:
      check: readable
      severity: refuse
      message: >-
        {_problem}
  - type: expect_column_values_to_be_between
    kwargs: {column: _versions, max_value: 1}
    meta:
      check: key_unique
      severity: refuse
      message: >-
        {_key} is given with different values, here and at {_other_place}. Keep one of them, or give
        the other its own overlay_id.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: scope, value_set: [exposure, obligor, segment, book]}
    meta:
      check: scope_known
      severity: refuse
      message: >-
        scope is {scope}, not one of exposure, obligor, segment, book. Say which it is with
        aliases.scope under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _target_fits, value_set: [true]}
    meta:
      check: target_fits_scope
      severity: refuse
      message: >-
        The segment and target of {overlay_id} do not fit the scope {scope}. Give both for a
        segment, only a target for an exposure or an obligor, and neither for the book.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _one_size, value_set: [true]}
    meta:
      check: amount_or_share
      severity: refuse
      message: >-
        {overlay_id} needs either an amount or a share. Give one, and leave the other empty.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _has_fx_rate, value_set: [true]}
    meta:
      check: fx_rate_known
      severity: refuse
      message: >-
        currency is {currency} for {overlay_id}, which has no usable rate in
        fx_rates{_cause_currency}
  - type: expect_column_values_to_be_between
    kwargs: {column: share, min_value: -1, max_value: 3}
    meta:
      check: share_in_range
      severity: refuse
      message: >-
        share is {share} for {overlay_id}, outside -1 to 3. If the file gives percent, set
        units.share = "percent" under [feeds.{feed}]. If it is meant, give it as an amount.
  - type: expect_column_values_to_be_between
    kwargs: {column: stage, min_value: 1, max_value: 3}
    meta:
      check: stage_known
      severity: refuse
      message: >-
        stage is {stage} for {overlay_id}. Give 1, 2 or 3, or nothing for them all.
  - type: expect_column_values_to_be_between
    kwargs: {column: _alike, max_value: 1}
    meta:
      check: not_given_twice
      severity: warn
      message: >-
        {overlay_id} has the target and the size of another overlay, and both count. If they are one
        and the same, give one of them an end_date.

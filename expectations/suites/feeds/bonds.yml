name: bonds
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _known_exposure_id, value_set: [true]}
    meta:
      check: exposure_known
      severity: reject
      counts: false
      message: >-
        exposure_id {exposure_id} has no usable row in exposures{_cause_exposure_id}
  - type: expect_column_values_to_be_null
    kwargs: {column: _not_positive}
    meta:
      check: terms_positive
      severity: reject
      message: >-
        {_not_positive} is 0 or less for {exposure_id}. Give a value above 0, or leave it empty.
  - type: expect_column_values_to_be_null
    kwargs: {column: _not_a_fraction}
    meta:
      check: fractions_in_range
      severity: reject
      message: >-
        {_not_a_fraction} is out of range for {exposure_id}. If the file gives percent, set
        units.{_not_a_fraction} = "percent" under [feeds.{feed}].
  - type: expect_column_values_to_be_in_set
    kwargs: {column: frequency, value_set: [1, 2, 3, 4, 6, 12]}
    meta:
      check: frequency_known
      severity: reject
      message: >-
        frequency is {frequency} for {exposure_id}. Give coupons a year: 1, 2, 3, 4, 6 or 12.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: loss_absorption, value_set: [write_down, conversion]}
    meta:
      check: loss_absorption_known
      severity: reject
      message: >-
        loss_absorption is {loss_absorption} for {exposure_id}, not write_down or conversion. Say
        which with aliases.loss_absorption under [feeds.{feed}], or leave it empty for a plain bond.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _says_how_it_absorbs, value_set: [true]}
    meta:
      check: loss_absorption_given
      severity: reject
      message: >-
        {exposure_id} has terms of a contingent convertible, but no loss_absorption. Give write_down
        or conversion, or for a plain bond leave those terms empty.
  - type: expect_column_values_to_be_null
    kwargs: {column: _lacking}
    meta:
      check: terms_given
      severity: reject
      message: >-
        {exposure_id} is a contingent convertible with no {_lacking}. Add what is missing.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _conversion_loses, value_set: [true]}
    meta:
      check: conversion_loses
      severity: reject
      message: >-
        trigger_share_price is {trigger_share_price} for {exposure_id}, and conversion_price is
        {conversion_price}, so conversion would cost nothing. Correct them, or value it as a plain
        bond.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _above_trigger, value_set: [true]}
    meta:
      check: not_triggered
      severity: reject
      message: >-
        share_price is {share_price} for {exposure_id}, which is not above its trigger_share_price
        of {trigger_share_price}. Lower that, or enter a triggered bond as what it has become.
  - type: expect_column_values_to_be_null
    kwargs: {column: _too_small}
    meta:
      check: quotes_in_their_units
      severity: reject
      lenient: true
      message: >-
        {_too_small} is too small for {exposure_id}. Give a price for 100 of face value, and a
        spread in basis points.

name: projected_exposures
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: _overlay_fits, value_set: [true]}
    meta:
      check: provision_within_balance
      severity: warn
      message: >-
        Under {scenario}, {exposure_id} has a provision of {ecl}, more than is drawn and undrawn,
        because today's overlay stays on top of the stressed loss. Count the excess as a release.

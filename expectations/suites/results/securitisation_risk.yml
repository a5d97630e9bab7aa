name: securitisation_risk
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: _unsound, max_value: 1.0e-9}
    meta:
      check: weights_within_bounds
      severity: refuse
      message: >-
        rwa is {rwa} and sa_rwa is {sa_rwa} for {position_id}: one is not its weight times the
        exposure, or a weight is outside 0 to 1250%.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: pool_known, value_set: [true]}
    meta:
      check: pool_known
      severity: warn
      message: >-
        {position_id} is weighted at 1250%, since {pool_id} has no usable row in pools. Add it
        there, or mend its row. A rated tranche needs only the pool_id.

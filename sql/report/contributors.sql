-- One row for each performing obligor among the largest by expected loss, or by expected shortfall.
WITH claims AS (
    SELECT obligor_id, ead, expected_loss
    FROM history.exposure_risk
    WHERE as_of = $as_of AND run_id = $run AND NOT defaulted
    UNION ALL
    SELECT obligor_id, ead, expected_loss
    FROM history.derivative_exposures
    WHERE as_of = $as_of AND run_id = $run AND NOT defaulted
),

owed AS (
    SELECT obligor_id, fsum(ead) AS ead, fsum(expected_loss) AS expected_loss
    FROM claims
    GROUP BY obligor_id
),

tail AS (
    SELECT obligor_id, value, std_error
    FROM history.risk_contributions
    WHERE as_of = $as_of AND run_id = $run
        AND model = $model AND measure = 'es' AND confidence = $confidence
),

largest AS (
    (
        SELECT 'expected_loss' AS measure, obligor_id, expected_loss AS value, NULL AS std_error
        FROM owed
        ORDER BY value DESC, obligor_id
        LIMIT $most
    )
    UNION ALL
    (SELECT 'es', obligor_id, value, std_error FROM tail ORDER BY value DESC, obligor_id LIMIT $most)
),

obligors AS (
    SELECT obligor_id, name, rating, pd
    FROM history.obligor_risk
    WHERE as_of = $as_of AND run_id = $run
)

SELECT measure, obligor_id, name, rating, pd, ead, value, std_error
FROM largest
LEFT JOIN owed USING (obligor_id)
LEFT JOIN obligors USING (obligor_id)
WHERE value > 0
ORDER BY measure, value DESC, obligor_id

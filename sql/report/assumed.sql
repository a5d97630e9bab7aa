-- One row: how much of the loans and derivatives rests on a fallback PD, and on a supervisory LGD.
WITH claims AS (
    SELECT pd_source, starts_with(lgd_source, 'supervisory') AS is_supervisory, expected_loss
    FROM history.exposure_risk
    WHERE as_of = $as_of AND run_id = $run
    UNION ALL
    SELECT pd_source, lgd_source = 'supervisory', expected_loss
    FROM history.derivative_exposures
    WHERE as_of = $as_of AND run_id = $run
)

SELECT
    count(*) FILTER (pd_source = 'fallback') AS pd_exposures,
    fsum(expected_loss) FILTER (pd_source = 'fallback') AS pd_expected_loss,
    count(*) FILTER (is_supervisory) AS lgd_exposures,
    fsum(expected_loss) FILTER (is_supervisory) AS lgd_expected_loss
FROM claims

-- One row: how much of the loans rests on a fallback PD, and on a supervisory LGD.
SELECT
    count(*) FILTER (pd_source = 'fallback') AS pd_exposures,
    fsum(expected_loss) FILTER (pd_source = 'fallback') AS pd_expected_loss,
    count(*) FILTER (starts_with(lgd_source, 'supervisory')) AS lgd_exposures,
    fsum(expected_loss) FILTER (starts_with(lgd_source, 'supervisory')) AS lgd_expected_loss
FROM history.exposure_risk
WHERE as_of = $as_of AND run_id = $run

-- One obligor's loans and derivatives in every version of every date. Give its id.
WITH claims AS (
    FROM history.exposure_risk
    UNION ALL BY NAME
    FROM history.derivative_exposures
)

SELECT
    runs.as_of,
    runs.profile,
    runs.version,
    runs.is_current,
    risk.rating,
    risk.pd,
    risk.pd_source,
    count(*) AS exposures,
    sum(risk.ead::DECIMAL(28, 4))::DOUBLE AS ead,
    sum(risk.expected_loss::DECIMAL(28, 4))::DOUBLE AS expected_loss,
    sum(risk.irb_rwa::DECIMAL(28, 4))::DOUBLE AS irb_rwa,
    runs.run_id
FROM claims AS risk
INNER JOIN audit.runs ON risk.run_id = runs.run_id
WHERE risk.obligor_id = $value
GROUP BY ALL
ORDER BY runs.as_of, runs.profile, runs.version

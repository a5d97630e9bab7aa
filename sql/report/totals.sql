-- One row for each of some runs: the headline figures, with tail risk by each one's model and level.
WITH asked AS (
    SELECT unnest($runs) AS run_id, unnest($models) AS model, unnest($levels) AS confidence
),

claims AS (
    SELECT run_id, true AS is_loan, defaulted, ead, expected_loss
    FROM history.exposure_risk
    WHERE as_of BETWEEN $first AND $last AND run_id IN $runs
    UNION ALL
    SELECT run_id, false, defaulted, ead, expected_loss
    FROM history.derivative_exposures
    WHERE as_of BETWEEN $first AND $last AND run_id IN $runs
),

book AS (
    SELECT
        run_id,
        count(*) AS exposures,
        fsum(ead) AS ead,
        fsum(ead) FILTER (NOT is_loan) AS derivative_ead,
        fsum(expected_loss) AS expected_loss,
        fsum(expected_loss) FILTER (defaulted) AS defaulted_expected_loss
    FROM claims
    GROUP BY run_id
),

provided AS (
    SELECT run_id, fsum(ecl) AS provisions, fsum(ead) AS provided_ead
    FROM history.ecl_summary
    WHERE as_of BETWEEN $first AND $last AND run_id IN $runs
    GROUP BY run_id
),

tail AS (
    SELECT
        run_id,
        max(horizon_years) AS horizon_years,
        max(value) FILTER (measure = 'economic_capital') AS economic_capital,
        max(std_error) FILTER (measure = 'economic_capital') AS economic_capital_std_error,
        max(value) FILTER (measure = 'var') AS var,
        max(std_error) FILTER (measure = 'var') AS var_std_error,
        max(value) FILTER (measure = 'es') AS es,
        max(std_error) FILTER (measure = 'es') AS es_std_error
    FROM history.portfolio_risk
    JOIN asked USING (run_id, model, confidence)
    WHERE as_of BETWEEN $first AND $last
    GROUP BY run_id
)

SELECT
    asked.*,
    runs.as_of,
    coalesce(book.exposures, 0) AS exposures,
    book.* EXCLUDE (run_id, exposures),
    provided.* EXCLUDE (run_id),
    tail.* EXCLUDE (run_id),
    capital.rwa,
    capital.cet1_ratio
FROM asked
JOIN audit.runs USING (run_id)
LEFT JOIN book USING (run_id)
LEFT JOIN provided USING (run_id)
LEFT JOIN tail USING (run_id)
LEFT JOIN (
    FROM history.capital_summary WHERE as_of BETWEEN $first AND $last
) AS capital USING (run_id)

-- One row for each source of backtests, with its lights. PDs have two: the latest year, and all years.
WITH of_pds AS (
    SELECT 'PDs' AS subject, source, years, test, light
    FROM history.pd_tests
    WHERE run_id = $run
    QUALIFY year_end = max(year_end) OVER (PARTITION BY source)
),

of_losses AS (
    SELECT 'Losses' AS subject, source, NULL AS years, test, light
    FROM history.loss_tests
    WHERE run_id = $run
)

SELECT
    subject,
    source,
    years,
    count(*) FILTER (light = 'green') AS green,
    count(*) FILTER (light = 'amber') AS amber,
    count(*) FILTER (light = 'red') AS red,
    list(DISTINCT test ORDER BY test) FILTER (light = 'red') AS red_tests
FROM (FROM of_pds UNION ALL FROM of_losses)
WHERE light IS NOT NULL
GROUP BY subject, source, years
ORDER BY subject DESC, source, years

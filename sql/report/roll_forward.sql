-- One row for each of repaid, existing and new exposures: what it did to each amount since the
-- run before.
WITH claims AS NOT MATERIALIZED (
    SELECT run_id, exposure_id, ead, expected_loss, irb_rwa, sa_rwa
    FROM history.exposure_risk
    WHERE as_of IN ($before_as_of, $as_of) AND run_id IN ($before, $run)
    UNION ALL
    SELECT run_id, exposure_id, ead, expected_loss, irb_rwa, sa_rwa
    FROM history.derivative_exposures
    WHERE as_of IN ($before_as_of, $as_of) AND run_id IN ($before, $run)
),

provided AS (
    SELECT run_id, exposure_id, ecl AS provisions
    FROM history.ecl
    WHERE as_of IN ($before_as_of, $as_of) AND run_id IN ($before, $run)
),

in_one_run AS MATERIALIZED (
    SELECT exposure_id, if(later.run_id IS NULL, 'repaid', 'new') AS part
    FROM (FROM claims WHERE run_id = $before) AS earlier
    FULL JOIN (FROM claims WHERE run_id = $run) AS later USING (exposure_id)
    WHERE earlier.run_id IS NULL OR later.run_id IS NULL
),

signed AS (
    SELECT
        *,
        if(run_id = $run, 1, -1) AS sign,
        if(if(run_id = $run, $irb, $irb_before), irb_rwa, sa_rwa) AS rwa
    FROM (FROM claims UNION ALL BY NAME FROM provided)
    LEFT JOIN in_one_run USING (exposure_id)
)

SELECT
    coalesce(part, 'existing') AS part,
    coalesce(fsum(sign * COLUMNS(['ead', 'expected_loss', 'rwa', 'provisions'])), 0)
FROM signed
GROUP BY signed.part

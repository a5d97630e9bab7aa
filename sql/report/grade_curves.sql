-- One row for each grade and horizon of the long-run and the point-in-time PD curves.
SELECT source, subject AS grade, horizon_years, cumulative_pd
FROM history.pd_curves
WHERE as_of = $as_of AND run_id = $run
    AND source IN ('rating', 'point_in_time') AND horizon_years <= 10
ORDER BY source, grade, horizon_years

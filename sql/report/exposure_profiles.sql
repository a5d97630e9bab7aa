-- One row for each date of the profiles of the netting sets whose exposure peaks highest.
WITH profiles AS (
    SELECT netting_set_id, horizon_years, expected_exposure, peak_exposure
    FROM history.exposure_profiles
    WHERE as_of = $as_of AND run_id = $run
),

chosen AS (
    SELECT netting_set_id, max(peak_exposure) AS highest
    FROM profiles
    GROUP BY netting_set_id
    HAVING highest > 0 AND count(*) > 1
    ORDER BY highest DESC, netting_set_id
    LIMIT $most
)

FROM profiles
JOIN chosen USING (netting_set_id)
ORDER BY highest DESC, netting_set_id, horizon_years

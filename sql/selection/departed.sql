-- One row for each exposure of the previous snapshot that the chosen one lacks, or has under
-- another obligor.
SELECT DISTINCT live.exposure_id, live.obligor_id
FROM live
ANTI JOIN chosen ON live.exposure_id = chosen.exposure_id AND live.obligor_id = chosen.obligor_id
WHERE live.as_of = $previous AND live.exposure_id IS NOT NULL
ORDER BY live.exposure_id, live.obligor_id

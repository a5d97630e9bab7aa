-- The steps of a run, how long each took, why any was skipped, and where any is reused from.
SELECT stage, status, seconds, reason, reused_from
FROM audit.stages
WHERE run_id = $run
ORDER BY position

-- One row for each measure and cause of the change since the run before, in their order.
SELECT measure, part, before, after, change, std_error, note, section
FROM audit.explanations
WHERE from_run_id = $before AND to_run_id = $run
ORDER BY measure, step

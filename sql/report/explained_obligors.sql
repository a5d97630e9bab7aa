-- One row for each measure and each of the obligors that moved most in it.
SELECT measure, obligor_id, name, before, after, change, std_error, main_part
FROM audit.explained_obligors
WHERE from_run_id = $before AND to_run_id = $run AND rank <= $most
ORDER BY measure, rank

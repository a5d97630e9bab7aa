-- One row for each feed: the files from which the run selected rows.
SELECT feed, count(DISTINCT file) AS files, max(file) AS latest
FROM audit.input_files
WHERE as_of = $as_of AND run_id = $run
GROUP BY feed

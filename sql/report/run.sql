-- One row: the run, its latest sign-off, and the latest published version up to its date.
SELECT
    runs.*,
    json_extract_string(runs.settings, '$.base_currency') AS currency,
    approval.approved_by,
    approval.approved_at,
    standing.as_of AS standing_as_of,
    standing.version AS standing_version
FROM audit.runs
LEFT JOIN (
    FROM audit.approvals WHERE run_id = $run ORDER BY approved_at DESC LIMIT 1
) AS approval ON true
LEFT JOIN audit.runs AS standing
    ON standing.is_current AND standing.profile = runs.profile AND standing.as_of <= runs.as_of
WHERE runs.run_id = $run
ORDER BY standing.as_of DESC
LIMIT 1

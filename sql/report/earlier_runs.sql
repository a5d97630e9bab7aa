-- One row for the current version of each of the latest dates before a run's, latest first.
SELECT run_id, as_of, settings, plugins, code_version
FROM audit.runs
WHERE is_current
    AND profile = $profile
    AND as_of < $as_of
    AND json_extract_string(settings, '$.base_currency') = $currency
ORDER BY as_of DESC
LIMIT $most

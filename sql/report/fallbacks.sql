-- One row for each setting under which the run fell back on an assumption, with its first case.
SELECT
    setting,
    count(*) AS cases,
    arg_min(subject, (stage, subject, treatment)) AS subject,
    arg_min(treatment, (stage, subject, treatment)) AS treatment,
    arg_min_null(effect, (stage, subject, treatment)) AS effect
FROM history.fallbacks
WHERE as_of = $as_of AND run_id = $run
GROUP BY setting
ORDER BY setting

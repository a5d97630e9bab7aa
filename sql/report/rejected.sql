-- One row for each of the first rows that the run set aside. Each feed's first come before any second.
WITH chosen AS (
    SELECT
        feed,
        file,
        line,
        row_key,
        amount,
        reason,
        row_number() OVER (PARTITION BY feed ORDER BY file, line, row_key, reason) AS place
    FROM audit.rejected_rows
    WHERE as_of = $as_of AND run_id = $run
    ORDER BY place, feed
    LIMIT $most
)

FROM chosen
ORDER BY feed, place

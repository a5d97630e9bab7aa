-- A time with no zone is UTC, as every time in the catalog is. A date alone is the end of that day.
CREATE MACRO files.in_utc(moment) AS
    CASE
        WHEN regexp_full_match(moment::VARCHAR, '\d{4}-\d\d-\d\d')
            THEN moment::VARCHAR::TIMESTAMP + INTERVAL 1 DAY - INTERVAL 1 MICROSECOND
        ELSE moment::VARCHAR::TIMESTAMP
    END;

-- A query of a whole table. The oldest client's query_table cannot take a schema.
CREATE MACRO files.all_of(schema_name, table_name) AS
    'FROM ' || schema_name || '."' || replace(table_name, '"', '""') || '"';

-- The rows of a feed that held at a past time: inputs_known_at('exposures', '2024-03-29 06:00').
CREATE MACRO inputs_known_at(feed_name, moment) AS TABLE
    FROM query(files.all_of('inputs', feed_name))
    WHERE profile = 'default'
        AND known_at <= files.in_utc(moment)
        AND coalesce(retracted_at > files.in_utc(moment), true);

-- What published.<table> showed at a past time: results_known_at('portfolio_risk', '2024-03-29').
CREATE MACRO results_known_at(table_name, moment) AS TABLE
    FROM query(files.all_of('history', table_name))
    WHERE run_id IN (
        SELECT arg_max(runs.run_id, runs.version)
        FROM audit.runs
        WHERE runs.status = 'published'
            AND runs.profile = 'default'
            AND runs.committed_at <= files.in_utc(moment)
        GROUP BY runs.as_of
    );

-- No rows, or an error if the catalog was opened anywhere but in the folder that its views read.
-- Every view of files starts with it. The LIMIT keeps a query's own filters from removing it, and the
-- parameter keeps DuckDB from looking for the file while it creates the macro.
CREATE OR REPLACE MACRO files.guard(extension := 'json') AS TABLE
    WITH opened AS (
        SELECT
            coalesce(nullif(regexp_replace(replace(path, '\', '/'), '/?[^/]*$', ''), ''), '.')
                AS folder
        FROM duckdb_databases()
        WHERE database_name IN (SELECT database_name FROM duckdb_tables() WHERE comment = {origin})
    ),

    misplaced AS (
        SELECT max(folder) AS folder FROM opened WHERE folder != {folder}
    )

    -- A missing file stops a query before it runs, and DuckDB's error quotes only the pattern. So
    -- the remedy is in a pattern, where [! ... ] matches the dot of format.json.
    SELECT line AS blank
    FROM read_csv(
        {prefix} || 'format[! The warehouse is not in this folder, so say where it is with: '
            || 'SET VARIABLE warehouse_folder = ''FOLDER''; ]' || extension,
        auto_detect = false, columns = {{'line': 'VARCHAR'}}
    )
    WHERE false
    UNION ALL
    (
        SELECT folder
        FROM misplaced
        WHERE CASE WHEN folder IS NULL THEN false ELSE error(
            'This catalog is in ' || folder || ', but would read the files in ' || {folder}
            || '. Open one copy of a warehouse at a time, and point it at its own files with: '
            || 'SET VARIABLE warehouse_folder = ''' || replace(folder, '''', '''''') || ''';'
        ) END
        LIMIT 1
    );

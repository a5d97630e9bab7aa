-- One row for each thing in an attached database that can change what a query of it answers.
WITH things AS (
    SELECT database_name, 'table' AS kind, schema_name, table_name AS name, sql, comment
    FROM duckdb_tables()
    UNION ALL
    SELECT database_name, 'view', schema_name, view_name, sql, comment
    FROM duckdb_views()
    WHERE NOT internal
    UNION ALL
    SELECT
        database_name, 'macro', schema_name, function_name,
        concat_ws(' ', function_type, parameters, parameter_types, macro_definition), comment
    FROM duckdb_functions()
    WHERE NOT internal
    UNION ALL
    SELECT database_name, 'type', schema_name, type_name, logical_type, comment
    FROM duckdb_types()
    WHERE NOT internal
    UNION ALL
    SELECT database_name, 'index', schema_name, index_name, sql, comment
    FROM duckdb_indexes()
),

columns AS (
    SELECT
        schema_name,
        table_name AS name,
        list(column_name ORDER BY column_index) AS names,
        list(comment ORDER BY column_index) AS comments
    FROM duckdb_columns()
    WHERE database_name = $database
    GROUP BY ALL
)

SELECT
    kind,
    schema_name,
    name,
    string_agg(concat_ws(' ', sql, comment, comments), ';' ORDER BY sql) AS definition,
    coalesce(any_value(names), []) AS columns
FROM things
LEFT JOIN columns USING (schema_name, name)
WHERE database_name = $database
GROUP BY kind, schema_name, name

-- The rows of one table in some runs, whose folders have spaces between them. With as_of and run_id
-- read from the path, a query for one date or one run opens only its files.
-- The lists are cut from text, since no spelling of a lambda works in every client.
CREATE MACRO files.in_runs(folders, ending) AS TABLE
    SELECT * EXCLUDE (filename) REPLACE (parse_path(filename)[-2] AS run_id)
    FROM read_parquet(
        string_split(
            {prefix} || replace(folders, ' ', ending || chr(31) || {prefix}) || ending, chr(31)
        ),
        filename = true, hive_partitioning = true, hive_types = {{'as_of': DATE}}
    );

-- The rows of any other files.
CREATE MACRO files.in_files(names, ending) AS TABLE
    FROM read_parquet(
        string_split(
            {prefix} || replace(names, ' ', ending || chr(31) || {prefix}) || ending, chr(31)
        ),
        union_by_name = true, hive_partitioning = false
    );

-- One row for each of the groups that use most of their limit, with counts over all groups.
WITH groups AS (
    SELECT group_id, exposure, "limit", share_of_tier1, breached, regulatory_breach
    FROM history.large_exposures
    WHERE as_of = $as_of AND run_id = $run
),

counts AS (
    SELECT
        count(*) FILTER (breached) AS breaches,
        count(*) FILTER (regulatory_breach) AS regulatory_breaches,
        count("limit") AS groups_with_limits
    FROM groups
),

nearest AS (
    SELECT *, exposure / nullif("limit", 0) AS used
    FROM groups
    ORDER BY regulatory_breach DESC, breached DESC, used DESC, exposure DESC, group_id
    LIMIT $most
),

obligors AS (
    SELECT obligor_id AS group_id, name
    FROM history.obligor_risk
    WHERE as_of = $as_of AND run_id = $run AND obligor_risk.group_id IS NULL
)

SELECT *, group_id AS obligor_id
FROM nearest
CROSS JOIN counts
LEFT JOIN obligors USING (group_id)
ORDER BY regulatory_breach DESC, breached DESC, used DESC, exposure DESC, group_id

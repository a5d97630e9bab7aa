-- One row for each sector, country and grade, largest first. The smallest of many are joined in one.
WITH claims AS (
    SELECT sector, country, rating, defaulted, ead, expected_loss
    FROM history.exposure_risk
    WHERE as_of = $as_of AND run_id = $run
    UNION ALL
    SELECT sector, country, rating, defaulted, ead, expected_loss
    FROM history.derivative_exposures
    WHERE as_of = $as_of AND run_id = $run
),

cells AS (
    SELECT
        sector,
        country,
        if(defaulted, 'In default', rating) AS grade,
        fsum(ead) AS ead,
        fsum(expected_loss) AS expected_loss
    FROM claims
    GROUP BY sector, country, grade
),

members AS (
    SELECT
        dimension,
        member,
        fsum(ead) AS ead,
        fsum(expected_loss) AS expected_loss,
        row_number() OVER (PARTITION BY dimension ORDER BY fsum(ead) DESC, member) AS rank
    FROM cells UNPIVOT INCLUDE NULLS (member FOR dimension IN (sector, country, grade))
    GROUP BY dimension, member
)

SELECT
    dimension,
    min(member) AS member,
    count(*) AS members,
    fsum(ead) AS ead,
    fsum(expected_loss) AS expected_loss
FROM members
GROUP BY dimension, if(dimension = 'grade', rank, least(rank, $most))
ORDER BY dimension, min(rank)

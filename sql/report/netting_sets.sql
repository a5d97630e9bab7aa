-- One row for each of the netting sets with the most SA-CCR exposure, with the totals of all.
WITH sets AS (
    FROM history.counterparty_risk
    WHERE as_of = $as_of AND run_id = $run
),

totals AS (
    SELECT
        count(*) AS all_sets,
        count(cva) AS simulated_sets,
        fsum(sa_ccr_ead) AS all_sa_ccr_ead,
        fsum(cva) AS all_cva
    FROM sets
),

obligors AS (
    SELECT obligor_id, name
    FROM history.obligor_risk
    WHERE as_of = $as_of AND run_id = $run
)

FROM (FROM sets ORDER BY sa_ccr_ead DESC, netting_set_id LIMIT $most)
CROSS JOIN totals
LEFT JOIN obligors USING (obligor_id)
ORDER BY sa_ccr_ead DESC, netting_set_id

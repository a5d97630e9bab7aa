"""Capital for CVA risk under the basic approach."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

CVA_CAPITAL = Table(
    "cva_capital",
    "One row: the bank's capital for CVA risk under the basic approach, in base currency.",
    (
        Column("version", Kind.KEYWORD, "full if any hedge counts, and else reduced."),
        Column("ead", Kind.AMOUNT, "The SA-CCR exposure that it covers."),
        Column("standalone", Kind.AMOUNT, "The sum of the counterparties' SCVA."),
        Column("index_hedges", Kind.AMOUNT, "IH: the sum of the index hedges' relief."),
        Column("k_reduced", Kind.AMOUNT, "The counterparties combined, with no hedges."),
        Column("k_hedged", Kind.AMOUNT, "The same with them."),
        Column("capital", Kind.AMOUNT, "The discount scalar times a blend of the two."),
        Column("rwa", Kind.AMOUNT, "12.5 * capital."),
    ),
    key=(),
    evidence={
        "_gap": """
            abs(ead - (SELECT coalesce(sum(ead), 0) FROM sa_ccr) + (
                SELECT coalesce(sum(effect), 0) FROM fallbacks
                WHERE setting = 'cva_capital.central_counterparties'
            )) / greatest((SELECT sum(ead) FROM sa_ccr), 1)""",
        "_unsound": """
            greatest(k_reduced - standalone,
                (SELECT coalesce(max(standalone), 0) FROM cva_counterparties) - k_reduced
            ) / greatest(standalone, 1)""",
    },
)

CVA_COUNTERPARTIES = Table(
    "cva_counterparties",
    "One row for each counterparty: its terms in cva_capital, in base currency.",
    (
        Column("obligor_id", Kind.TEXT, "The counterparty."),
        Column("cva_sector", Kind.KEYWORD, "Basel's sector for it."),
        Column("external_rating", Kind.TEXT, "Its letter grade, if it is rated.", optional=True),
        Column("risk_weight", Kind.FRACTION, "That of its sector and credit quality."),
        Column("ead", Kind.AMOUNT, "The sum over its netting sets in sa_ccr."),
        Column(
            "discounted_ead_years",
            Kind.AMOUNT,
            "The sum over them of ead * maturity, after its floor, * the discount factor.",
        ),
        Column("standalone", Kind.AMOUNT, "SCVA: risk_weight * discounted_ead_years / alpha."),
        Column("hedged", Kind.AMOUNT, "SNH: the sum of its single-name hedges' relief."),
        Column("mismatch", Kind.NUMBER, "HMA: what hedges on other names add, as a square."),
    ),
    key=("obligor_id",),
)

CVA_HEDGES = Table(
    "cva_hedges",
    "One row for each trade that counts as a hedge in cva_capital. Amounts are in base currency.",
    (
        Column("trade_id", Kind.TEXT, "The trade."),
        Column("obligor_id", Kind.TEXT, "The counterparty; none for an index.", optional=True),
        Column("reference", Kind.TEXT, "The name or basket on which it buys protection."),
        Column(
            "relation",
            Kind.KEYWORD,
            "To the counterparty: same_name, same_group, same_sector_and_region, or index.",
        ),
        Column("notional", Kind.AMOUNT, "Its notional."),
        Column("maturity_years", Kind.NUMBER, "Its years to run."),
        Column("risk_weight", Kind.FRACTION, "The name's, or the mean of the basket's."),
        Column("size", Kind.AMOUNT, "risk_weight * notional * maturity * the discount factor."),
        Column("share", Kind.FRACTION, "The correlation of its relation, or the index scalar."),
        Column("relief", Kind.AMOUNT, "share * size."),
    ),
    key=("trade_id",),
)

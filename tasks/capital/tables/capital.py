"""Regulatory capital: the steps for each exposure, and the totals. Amounts are in base currency."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

_EXPOSURE = Column("exposure_id", Kind.TEXT, "The exposure.")
_MATURITY_FACTOR = Column(
    "maturity_factor", Kind.FRACTION, "The share that counts if it ends before the exposure."
)
_CURRENCY_HAIRCUT = Column(
    "currency_haircut", Kind.FRACTION, "For a currency other than the exposure's."
)
_SHARE = Column("share", Kind.FRACTION, "This exposure's share of it, by drawn + undrawn.")

SA_EXPOSURES = Table(
    "sa_exposures",
    "One row for each exposure: the steps of the standardised approach, in base currency.",
    (
        _EXPOSURE,
        Column("rule", Kind.KEYWORD, "The rule that gives the weight; see the methods."),
        Column("external_rating", Kind.RATING, "The obligor's letter grade.", optional=True),
        Column("ccf", Kind.FRACTION, "The standardised conversion factor."),
        Column("specific_provision", Kind.AMOUNT, "The provision that is netted off."),
        Column("ead", Kind.AMOUNT, "drawn + ccf * undrawn - specific_provision, and at least 0."),
        Column("ltv", Kind.NUMBER, "drawn + undrawn + prior liens, over property.", optional=True),
        Column("prior_ltv", Kind.NUMBER, "The prior liens' part of ltv.", optional=True),
        Column("currency_mismatch", Kind.BOOLEAN, "Whether the weight is raised for that."),
        Column("risk_weight", Kind.FRACTION, "The weight before mitigation."),
        Column("collateralised", Kind.AMOUNT, "The part of ead that financial collateral covers."),
        Column("collateralised_rwa", Kind.AMOUNT, "Its RWA; 0 but under the simple approach."),
        Column("guaranteed", Kind.AMOUNT, "The part of ead that takes a guarantor's weight."),
        Column("guaranteed_rwa", Kind.AMOUNT, "Its RWA."),
        Column(
            "rwa",
            Kind.AMOUNT,
            "risk_weight * (ead - collateralised - guaranteed) + the RWA of those two parts.",
        ),
    ),
    key=("exposure_id",),
    evidence={
        "_unsound": """
            greatest(collateralised + guaranteed - ead, rwa - risk_weight * ead, -rwa,
                abs(rwa - collateralised_rwa - guaranteed_rwa
                    - risk_weight * (ead - collateralised - guaranteed))) / greatest(ead, 1)"""
    },
)

IRB_EXPOSURES = Table(
    "irb_exposures",
    "One row for each exposure: the steps to its irb_ columns in exposure_risk, in base currency.",
    (
        _EXPOSURE,
        Column(
            "rule",
            Kind.KEYWORD,
            "advanced, foundation, foundation_class or foundation_large_corporate.",
        ),
        Column("function", Kind.KEYWORD, "The class whose correlation applies."),
        Column("sales_millions", Kind.NUMBER, "The group's sales, in euros.", optional=True),
        Column("ccf", Kind.FRACTION, "irb_ead is drawn + ccf * undrawn."),
        Column("guaranteed", Kind.AMOUNT, "The part of irb_ead that takes a guarantor's weight."),
        Column("guaranteed_rwa", Kind.AMOUNT, "Its RWA."),
        Column("guaranteed_expected_loss", Kind.AMOUNT, "Its expected loss."),
        Column(
            "by_financial", Kind.AMOUNT, "The part of the rest secured by financial collateral."
        ),
        Column("by_receivables", Kind.AMOUNT, "The part secured by receivables."),
        Column("by_real_estate", Kind.AMOUNT, "The part secured by real estate."),
        Column("by_other_physical", Kind.AMOUNT, "The part secured by other physical assets."),
        Column("lgd_rule", Kind.KEYWORD, "What irb_lgd is: own, supervisory or floor."),
        Column("lgd_floor", Kind.FRACTION, "The least irb_lgd; 0 under the foundation approach."),
        Column("stressed_pd", Kind.FRACTION, "The PD in the formula's downturn."),
        Column("loss_rate", Kind.FRACTION, "irb_pd * irb_lgd, or a default's best estimate."),
        Column(
            "risk_weight",
            Kind.FRACTION,
            "Of the part not guaranteed: 12.5 * (irb_lgd * stressed_pd - loss_rate) * "
            "irb_maturity_adjustment, and at least 0.",
        ),
    ),
    key=("exposure_id",),
)

COLLATERAL_COVER = Table(
    "collateral_cover",
    "One row for each asset and exposure that it secures: what it counts for, in base currency.",
    (
        Column("collateral_id", Kind.TEXT, "The asset."),
        _EXPOSURE,
        Column("collateral_type", Kind.KEYWORD, "What it is."),
        Column("issuer_id", Kind.TEXT, "A security's issuer.", optional=True),
        Column(
            "status",
            Kind.KEYWORD,
            "recognised, or else not_eligible, own_group, rating, not_in_force or too_short.",
        ),
        Column("value", Kind.AMOUNT, "Of the whole asset."),
        Column("prior_liens", Kind.AMOUNT, "Others' claims on it that rank ahead."),
        _SHARE,
        Column("haircut", Kind.FRACTION, "Scaled to the holding period.", optional=True),
        _CURRENCY_HAIRCUT,
        _MATURITY_FACTOR,
        Column(
            "adjusted_value",
            Kind.AMOUNT,
            "(value * (1 - haircut - currency_haircut) - prior_liens) * share * maturity_factor.",
        ),
        Column("sa_covered", Kind.AMOUNT, "What it covers under the standardised approach."),
        Column("sa_risk_weight", Kind.FRACTION, "The weight of that part.", optional=True),
    ),
    key=("collateral_id", "exposure_id"),
    evidence={
        "_times_counted": """
            sum(greatest(adjusted_value, sa_covered)) OVER (PARTITION BY collateral_id)
            / greatest(value, 1e-300)"""
    },
)

GUARANTEE_COVER = Table(
    "guarantee_cover",
    "One row for each guarantee and exposure that it protects: what it covers, in base currency.",
    (
        Column("guarantee_id", Kind.TEXT, "The guarantee."),
        _EXPOSURE,
        Column("guarantor_id", Kind.TEXT, "Who gives it."),
        Column(
            "status",
            Kind.KEYWORD,
            "recognised, or else own_guarantee, guarantor_defaulted, not_in_force or too_short.",
        ),
        Column("amount", Kind.AMOUNT, "Of the whole guarantee."),
        _SHARE,
        _CURRENCY_HAIRCUT,
        _MATURITY_FACTOR,
        Column("event_factor", Kind.FRACTION, "Below 1 if a restructuring is not covered."),
        Column(
            "adjusted_amount",
            Kind.AMOUNT,
            "amount * share * (1 - currency_haircut) * maturity_factor * event_factor.",
        ),
        Column("sa_risk_weight", Kind.FRACTION, "The guarantor's, if eligible.", optional=True),
        Column("sa_covered", Kind.AMOUNT, "What takes that weight; 0 if it would not help."),
        Column("irb_pd", Kind.FRACTION, "The guarantor's, after its floor.", optional=True),
        Column("irb_lgd", Kind.FRACTION, "The supervisory LGD of a claim on it.", optional=True),
        Column("irb_maturity_years", Kind.NUMBER, "The maturity of that claim.", optional=True),
        Column("irb_risk_weight", Kind.FRACTION, "The guarantor's, if eligible.", optional=True),
        Column("irb_covered", Kind.AMOUNT, "What takes that weight; 0 if it would not help."),
    ),
    key=("guarantee_id", "exposure_id"),
    evidence={
        "_times_counted": """
            sum(greatest(sa_covered, irb_covered)) OVER (PARTITION BY guarantee_id)
            / greatest(amount, 1e-300)"""
    },
)


CAPITAL_RULES = Table(
    "capital_rules",
    "One row for each parameter of the capital rules, as this run used it.",
    (
        Column("parameter", Kind.TEXT, "Its name under [capital.overrides]."),
        Column("version", Kind.TEXT, "The version of the rules."),
        Column("value", Kind.TEXT, "The value used, as JSON."),
        Column("version_value", Kind.TEXT, "The version's own value, as JSON."),
        Column("overridden", Kind.BOOLEAN, "Whether the two differ."),
    ),
    key=("parameter",),
)


def _of_own_funds(name: str, kind: Kind, about: str) -> Column:
    return Column(name, kind, f"{about} Null with no own_funds.", optional=True)


CAPITAL_SUMMARY = Table(
    "capital_summary",
    "One row: RWA after the output floor, expected loss against provisions, capital and its "
    "ratios. Amounts are in base currency.",
    (
        Column("rules", Kind.TEXT, "The version of the rules."),
        Column("overrides", Kind.INTEGER, "How many parameters differ from it; see capital_rules."),
        Column("approach", Kind.KEYWORD, "irb or standardised."),
        Column("sa_rwa", Kind.AMOUNT, "Standardised RWA of exposures and derivatives."),
        Column("irb_rwa", Kind.AMOUNT, "Their IRB RWA."),
        Column("derivative_sa_rwa", Kind.AMOUNT, "The part of sa_rwa from derivative_exposures."),
        Column("derivative_irb_rwa", Kind.AMOUNT, "The same of irb_rwa."),
        Column("securitisation_rwa", Kind.AMOUNT, "RWA of securitisations, under the approach."),
        Column("securitisation_sa_rwa", Kind.AMOUNT, "The same with no SEC-IRBA."),
        Column("cva_rwa", Kind.AMOUNT, "RWA for CVA risk; see cva_capital."),
        Column("other_rwa", Kind.AMOUNT, "RWA outside the book."),
        Column("other_sa_rwa", Kind.AMOUNT, "The same by standardised approaches alone."),
        Column("floor_share", Kind.FRACTION, "The output floor in force on the date."),
        Column("floor_add_on", Kind.AMOUNT, "What the floor adds to RWA."),
        Column(
            "rwa",
            Kind.AMOUNT,
            "The approach's RWA + securitisation_rwa + cva_rwa + other_rwa + floor_add_on.",
        ),
        Column("fully_loaded_rwa", Kind.AMOUNT, "rwa once the floor is wholly phased in."),
        Column("required_capital", Kind.AMOUNT, "The minimum total ratio * rwa, with no buffer."),
        Column("irb_expected_loss", Kind.AMOUNT, "Regulatory expected loss."),
        Column("defaulted_expected_loss", Kind.AMOUNT, "The defaulted exposures' part of it."),
        Column("provisions", Kind.AMOUNT, "The sum of ecl."),
        Column("defaulted_provisions", Kind.AMOUNT, "The defaulted exposures' part of it."),
        Column("shortfall", Kind.AMOUNT, "Expected loss not provided for; deducted from CET1."),
        Column("excess", Kind.AMOUNT, "Provisions above it; if standardised, the general ones."),
        Column("tier2_provisions", Kind.AMOUNT, "The excess that counts as Tier 2, after its cap."),
        Column("own_funds_date", Kind.DATE, "The date of the own_funds used.", optional=True),
        _of_own_funds("cet1", Kind.AMOUNT, "Common equity Tier 1, less the shortfall."),
        _of_own_funds("tier1", Kind.AMOUNT, "cet1 + additional Tier 1."),
        _of_own_funds("total_capital", Kind.AMOUNT, "tier1 + Tier 2 + tier2_provisions."),
        _of_own_funds("cet1_ratio", Kind.FRACTION, "cet1 / rwa."),
        _of_own_funds("tier1_ratio", Kind.FRACTION, "tier1 / rwa."),
        _of_own_funds("total_ratio", Kind.FRACTION, "total_capital / rwa."),
        _of_own_funds(
            "surplus", Kind.AMOUNT, "CET1 above the tightest minimum and the conservation buffer."
        ),
    ),
    key=("rules",),
    evidence={
        "_gap": """
            greatest(
                abs(sa_rwa - derivative_sa_rwa - (SELECT sum(rwa) FROM sa_exposures)),
                abs(irb_rwa - derivative_irb_rwa - (SELECT sum(irb_rwa) FROM exposure_risk)),
                abs(derivative_sa_rwa - (SELECT sum(sa_rwa) FROM derivative_exposures)),
                abs(rwa - securitisation_rwa - cva_rwa - other_rwa - floor_add_on
                    - if(approach = 'irb', irb_rwa, sa_rwa))
            ) / greatest(rwa, sa_rwa, irb_rwa, 1)"""
    },
)

LARGE_EXPOSURES = Table(
    "large_exposures",
    "One row for each group of connected obligors: what it is owed against its limits, in base "
    "currency.",
    (
        Column("group_id", Kind.TEXT, "The group, or the obligor if it is in none."),
        Column("gross_exposure", Kind.AMOUNT, "Standardised EAD, before mitigation."),
        Column("derivative_exposure", Kind.AMOUNT, "The part of it from derivative_exposures."),
        Column("mitigation", Kind.AMOUNT, "What financial collateral and guarantees cover."),
        Column("indirect_exposure", Kind.AMOUNT, "What it covers as a guarantor or issuer."),
        Column("exposure", Kind.AMOUNT, "gross_exposure - mitigation + indirect_exposure."),
        Column("exempt_exposure", Kind.AMOUNT, "The sovereigns' part, which only own limits bind."),
        Column("share_of_tier1", Kind.FRACTION, "exposure / Tier 1.", optional=True),
        Column("large", Kind.BOOLEAN, "Whether it is to be reported, before or after mitigation."),
        Column("regulatory_limit", Kind.AMOUNT, "On exposure - exempt_exposure.", optional=True),
        Column("own_limit", Kind.AMOUNT, "From the limits feed, on exposure.", optional=True),
        Column("limit", Kind.AMOUNT, "The most that exposure may be under both.", optional=True),
        Column("headroom", Kind.AMOUNT, "limit - exposure.", optional=True),
        Column("breached", Kind.BOOLEAN, "Whether exposure is above limit."),
        Column("regulatory_breach", Kind.BOOLEAN, "Whether the regulatory limit is exceeded."),
    ),
    key=("group_id",),
    evidence={
        "_gap": """
            abs(sum(mitigation) OVER ()
                - (SELECT sum(collateralised + guaranteed) FROM sa_exposures))
            / greatest(sum(gross_exposure) OVER (), 1)""",
        # On one row, so that it draws one warning.
        "_idle_limits": """
            CASE WHEN group_id = min(group_id) OVER () THEN (
                SELECT string_agg(subject, ', ' ORDER BY subject)
                FROM fallbacks WHERE setting = 'feeds.limits'
            ) END""",
    },
)

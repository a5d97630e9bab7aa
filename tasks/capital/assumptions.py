"""Rows of `fallbacks` for what capital had to assume, and for the floors that it applied."""

from collections.abc import Iterator

import pandas as pd

from ...core.wording import treated
from ..book.mitigants import RECOGNISED
from ..engine.stage import fallbacks
from .irb import Irb
from .position import Position
from .standardised import Standardised

_BY_RATING = ["sovereign", "bank", "short_term_bank", "corporate"]
_UNRATED = ["unrated_sovereign", "unrated_corporate", "unrated_sme"]
_SIZED_RETAIL = ["retail_revolving", "retail_other"]


def capital_assumptions(position: Position, sa: Standardised, irb: Irb) -> Iterator[pd.DataFrame]:
    book, obligors, capital = position.book, position.obligors, position.settings.capital
    rule, steps = sa.exposures["rule"], irb.exposures
    advanced = steps["rule"] == "advanced"
    unnamed = obligors["external_rating"].isna() & (capital.rating_agencies is None)
    sized = (capital.irb_approach != "foundation") & (book["exposure_class"] == "corporate")
    at_par = capital.sales_per_euro == 1 and position.settings.base_currency != "EUR"
    in_euros = obligors["sales_millions"].notna() | book["exposure_class"].isin(_SIZED_RETAIL)
    cases = (
        (
            "sales_per_euro",
            in_euros & at_par,
            "held against a threshold in euros",
            "take one unit of base currency for a euro",
        ),
        (
            "rating_agencies",
            unnamed & rule.isin(_BY_RATING),
            "rated in the ratings feed",
            "take its ratings for a recognised agency's, as the setting names none",
        ),
        (
            "rating_agencies",
            book["rating"].notna() & rule.isin(_UNRATED),
            "whose rating is not an agency's",
            "are unrated under the standardised approach",
        ),
        (
            "unrated_bank_grade",
            rule.str.endswith("unrated_bank") & ~obligors["graded"],
            "to unrated banks with no bank_grade",
            f"take grade {capital.unrated_bank_grade.upper()}",
        ),
        (
            "unknown_sales",
            sized & obligors["sales_millions"].isna(),
            "to corporates with no annual_sales",
            f"count as {capital.unknown_sales}, with no relief for SMEs",
        ),
        (
            "overrides.real_estate.individual",
            rule == "other_real_estate",
            "that are mortgages with no eligible property, or unknown prior liens",
            "have no loan-to-value, and take the weight of other real estate",
        ),
        (
            "overrides.standardised.retail_largest_share",
            rule == "retail_not_granular",
            "too large a share of the retail book",
            "are not regulatory retail",
        ),
        (
            "irb_approach",
            advanced & irb.barred,
            "for which the advanced approach is not allowed",
            "take it all the same, until the setting is advanced_where_allowed",
        ),
        (
            "overrides.irb_inputs",
            steps["rule"].str.startswith("foundation_"),
            "for which the advanced approach is not allowed",
            "take the foundation approach",
        ),
        (
            "overrides.irb_inputs",
            steps["lgd_rule"] == "floor",
            "with an LGD below its floor",
            "take the floor in IRB capital",
        ),
        (
            "overrides.irb_inputs",
            advanced & (book["undrawn"] > 0) & (steps["ccf"] != book["ccf"]),
            "whose own conversion factor is not allowed",
            "take the standardised one or its floor in IRB capital",
        ),
        (
            "overrides.irb",
            irb.figures["irb_pd"] > book["pd"],
            "with a PD below its floor",
            "take the floor in IRB capital",
        ),
    )
    for setting, affected, who, what in cases:
        if affected.any():
            treatment = treated(affected.sum(), what)
            effect = book["ead"][affected].sum()
            yield fallbacks(f"capital.{setting}", [f"exposures {who}"], treatment, effect)
    if capital.home_sovereigns:
        parties = pd.concat([obligors, position.guarantors])
        idle = sorted({*capital.home_sovereigns} - {*parties["obligor_id"][parties["home"]]})
        treatment = "It is no borrower or guarantor, so no weight is lowered. Check its spelling."
        yield fallbacks("capital.home_sovereigns", idle, treatment)
    for feed, rows, amount in (
        ("collateral", position.pledges, "value"),
        ("guarantees", position.guarantees, "amount"),
    ):
        if len(unused := rows[rows["status"] != RECOGNISED]):
            lost = (unused[amount] * unused["share"]).groupby(unused["status"]).sum()
            treatment = "It is not recognised. The effect is its value."
            yield fallbacks("capital.rules", f"{feed}: " + lost.index, treatment, lost)

"""Each position in a securitisation with its pool, and what each approach would make of it."""

import numpy as np
import pandas as pd

from ...core.choices.structured_capital import SecuritisationApproach
from ...core.day_count import DAYS_A_YEAR
from ...core.frames import is_among
from ...core.rules.securitisation import SecuritisationRules
from ...models.arrays import Floats
from ...models.capital import securitisation as formulas
from ..engine.stage import Inputs
from ..shared.currencies import base_rates
from .tranche_ratings import long_term_notches, short_term_steps


def held_positions(inputs: Inputs, rules: SecuritisationRules) -> pd.DataFrame:
    """The rows of `tranches` and `pools` joined, with what is missing filled as the feeds say."""
    pools = inputs["pools"].drop(columns="as_of")
    rows = inputs["tranches"].join(pools.set_index("pool_id"), on="pool_id")
    flags = {
        name: rows[name].eq(True) for name in ("retail", "stc", "resecuritisation", "look_through")
    }
    legal = (rows["maturity_date"] - pd.Timestamp(inputs.as_of)).dt.days.to_numpy() / DAYS_A_YEAR
    implied = pd.Series(formulas.legal_to_tranche_maturity(legal, rules), rows.index)
    maturity = rows["maturity_years"].fillna(implied)
    shortest, longest = rules.maturity_bounds_years
    delinquent = rows["delinquent_share"]
    rates = base_rates(rows["currency"].fillna(inputs.settings.base_currency), inputs)
    return rows.assign(
        **flags,
        pool_known=is_among(rows["pool_id"], pools["pool_id"]),
        exposure=rows["amount"] * rates,
        senior=_stated_or(rows["senior"], rows["detachment"] == 1),
        maturity_known=maturity.notna(),
        maturity_years=maturity.fillna(longest).clip(shortest, longest),
        irb_share=rows["irb_share"].fillna(1),
        delinquent_share=delinquent.mask(delinquent.isna() & flags["resecuritisation"], 0),
        unknown_share=rows["unknown_share"].fillna(0),
        non_performing=_stated_or(rows["non_performing"], delinquent >= rules.non_performing_share),
        due_diligence=~rows["due_diligence"].eq(False),
    )


def _stated_or(flags: pd.Series, otherwise: pd.Series) -> pd.Series:
    return flags.eq(True) | (flags.isna() & otherwise)


def offers(
    rows: pd.DataFrame, rules: SecuritisationRules
) -> dict[SecuritisationApproach, pd.DataFrame]:
    """For each approach, the positions that may use it: their weight, and its floor and cap."""

    def column(name: str) -> np.ndarray:
        return rows[name].to_numpy()

    tranches = formulas.Tranches(
        *map(column, ("attachment", "detachment", "senior", "stc", "maturity_years"))
    )
    resecuritised, floor = column("resecuritisation"), formulas.weight_floor(tranches, rules)
    floor = np.where(resecuritised, np.maximum(floor, rules.resecuritisation_floor), floor)
    impaired_floor = np.where(column("non_performing"), rules.non_performing_floor, 0)
    seen_through = column("look_through") & tranches.senior & ~resecuritised

    def offer(weight: Floats, allowed: np.ndarray | bool, pool_capital: Floats) -> pd.DataFrame:
        cap = np.maximum(formulas.HIGHEST_WEIGHT * pool_capital, impaired_floor)
        terms = {"weight": weight, "floor": floor, "cap": np.where(seen_through, cap, np.nan)}
        usable = allowed & ~np.isnan(weight) & column("pool_known") & column("due_diligence")
        return pd.DataFrame(terms, rows.index).assign(usable=usable)

    def by_formula(
        k: Floats, p: Floats, allowed: np.ndarray | bool, capital: Floats
    ) -> pd.DataFrame:
        weight = formulas.supervisory_formula(tranches.attachment, tranches.detachment, k, p)
        return offer(weight, allowed, capital).assign(
            pool_capital=k, p=p, floor=np.maximum(floor, impaired_floor)
        )

    share, k_sa = column("irb_share"), column("k_sa")
    rest = rows["non_irb_k_sa"].fillna(rows["k_sa"]).fillna(1).to_numpy()
    k_irb = share * column("k_irb") + (1 - share) * rest
    irba_p = formulas.irba_p(
        tranches,
        column("k_irb"),
        column("lgd"),
        column("effective_number"),
        column("retail"),
        rules,
    )
    k_a = formulas.delinquency_adjusted(
        k_sa, column("delinquent_share"), column("unknown_share"), rules
    )
    sa_p = np.where(resecuritised, rules.resecuritisation_p, tranches.pick(rules, lambda t: t.sa_p))
    rated = np.fmax(
        formulas.long_term_weight(tranches, long_term_notches(rows["rating"]), rules),
        formulas.short_term_weight(tranches, short_term_steps(rows["short_term_rating"]), rules),
    )
    on_irb = ~resecuritised & (share >= rules.least_irb_share)
    found = {
        SecuritisationApproach.SEC_IRBA: by_formula(k_irb, irba_p, on_irb, k_irb),
        SecuritisationApproach.SEC_ERBA: offer(rated, ~resecuritised, k_sa),
        SecuritisationApproach.SEC_SA: by_formula(k_a, sa_p, True, k_sa),
    }
    return {name: terms[terms["usable"]] for name, terms in found.items()}

"""The demo's bonds, three contingent convertibles, and quotes for the tranches of its index."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from ...models.curves import DiscountCurve, SurvivalCurves
from ...models.instruments import Basket, Swaps, base_tranche
from .bank import DATES, Bank, Subject
from .book import FAULTY_TAIL, loans_of
from .derivatives import INDEX
from .market import CDS_NAMES, listed_names, market_grades
from .rates import SPREADS_BP

_BASE_CORRELATIONS = {0.0: 0.0, 0.03: 0.25, 0.1: 0.33, 0.2: 0.45}
_RUNNING_BP = np.array([500, 500, 100])
_CONVERTIBLES = (
    {"loss_absorption": "write_down", "spread_bp": 350},
    {"loss_absorption": "write_down", "write_down": 0.75, "trigger_intensity": 0.04},
    {"loss_absorption": "conversion", "conversion_price": 30, "trigger_share_price": 12}
    | {"share_price": 40, "share_volatility": 0.45, "dividend_yield": 0.03},
)


def _files(bank: Bank, _: np.random.Generator) -> dict[str, pd.DataFrame]:
    return {"bonds.csv": _bonds(bank), "tranche_quotes.csv": _tranche_quotes(bank)}


def _bonds(bank: Bank) -> pd.DataFrame:
    """The bonds of the listed names. The banks' most junior are contingent convertibles."""
    loans = loans_of(bank).iloc[: -2 * FAULTY_TAIL]
    held = loans[(loans["product"] == "Bond") & (loans["origination_date"] <= DATES[0])]
    listed = held[held["obligor_id"].isin(listed_names(bank)["obligor_id"])]
    banks = bank.obligors.query("exposure_class == 'bank' and grade <= 3")["obligor_id"]
    junior = held[held["obligor_id"].isin(banks)].nlargest(len(_CONVERTIBLES), "lgd")
    plain = listed[["exposure_id"]].assign(frequency=2, recovery=(1 - listed["lgd"]).round(2))
    convertibles = pd.DataFrame(_CONVERTIBLES).assign(
        exposure_id=junior["exposure_id"].to_numpy(), frequency=1, recovery=0
    )
    return pd.concat([plain, convertibles])


def _tranche_quotes(bank: Bank) -> pd.DataFrame:
    """Priced on each grade's typical spread, so the correlations found are only near these."""
    grades = market_grades(listed_names(bank))[:CDS_NAMES]
    hazards = SPREADS_BP[grades] / 1e4 / 0.6
    equal = np.ones(CDS_NAMES)
    basket = Basket(SurvivalCurves.from_hazards(hazards), 0.4 * equal, equal / CDS_NAMES)
    swap = Swaps.of(5, DiscountCurve.flat(0.044))
    bases = [base_tranche(basket, swap, *point) for point in _BASE_CORRELATIONS.items()]
    upfronts = [
        lower.up_to(upper, swap).legs.clean_value(running / 1e4)[0]
        for (lower, upper), running in zip(pairwise(bases), _RUNNING_BP, strict=True)
    ]
    points = list(_BASE_CORRELATIONS)
    quotes = {
        "basket_id": INDEX,
        "maturity_date": DATES[-1] + pd.Timedelta(days=5 * DAYS_A_YEAR),
        "attachment": points[:-1],
        "detachment": points[1:],
        "spread_bp": _RUNNING_BP,
        "upfront": np.round(upfronts, 4),
    }
    return pd.DataFrame({"date": DATES}).merge(pd.DataFrame(quotes), how="cross")


INSTRUMENTS = Subject("instruments", _files)

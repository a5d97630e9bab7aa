"""The demo's derivatives: hedges sold to customers, dealers' margined books, and a credit desk."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from .bank import DATES, DEFAULT, Bank, Subject
from .book import loans_of
from .market import CDS_NAMES, listed_names
from .rates import FX_RATES

INDEX, SMALL_BASKET = "Synthetic 20", "Synthetic 5"
_DEALERS, _CUSTOMERS = 4, 12
_RATES = {"USD": 0.044, "EUR": 0.024, "GBP": 0.045}
_FIXINGS = {"USD": 0.043, "EUR": 0.02, "GBP": 0.042}


@dataclass(frozen=True)
class _Desk:
    random: np.random.Generator

    def trades(self, product: str, sets: np.ndarray, size: float, longest: float) -> pd.DataFrame:
        count = len(sets)
        rows = {
            "netting_set_id": sets,
            "product": product,
            "direction": self.random.choice(["buy", "sell"], count),
            "notional": np.round(size * self.random.lognormal(0, 0.5, count), -5),
            "currency": "USD",
            "maturity_date": self.after(self.random.uniform(longest / 5, longest, count)),
        }
        return pd.DataFrame(rows)

    def after(self, years: np.ndarray | float) -> pd.DatetimeIndex:
        return DATES[-1] + pd.to_timedelta(np.round(DAYS_A_YEAR * np.atleast_1d(years)), unit="D")

    def swaps(self, sets: np.ndarray, size: float) -> pd.DataFrame:
        rows = self.trades("interest_rate_swap", sets, size, 10)
        currency = pd.Series(self.random.choice(list(_RATES), len(rows), p=[0.6, 0.25, 0.15]))
        return rows.assign(
            direction=rows["direction"].map({"buy": "pay_fixed", "sell": "receive_fixed"}),
            currency=currency,
            fixed_rate=(currency.map(_RATES) + self.random.normal(0, 0.004, len(rows))).round(4),
            last_fixing=currency.map(_FIXINGS),
        )

    def exchanges(self, product: str, sets: np.ndarray, size: float, years: float) -> pd.DataFrame:
        rows = self.trades(product, sets, size, years)
        currency = pd.Series(self.random.choice(["EUR", "GBP"], len(rows)))
        agreed = currency.map(FX_RATES) * self.random.lognormal(0, 0.03, len(rows))
        return rows.assign(
            currency=currency,
            other_currency="USD",
            other_notional=(rows["notional"] * agreed).round(-2),
        )


def _files(bank: Bank, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    obligors, quoted = bank.obligors, listed_names(bank)["obligor_id"].to_numpy()[:CDS_NAMES]
    banks = obligors.query("exposure_class == 'bank' and grade <= 2")["obligor_id"]
    firms = obligors.query(f"exposure_class == 'corporate' and 2 <= grade < {DEFAULT - 1}")
    customers = [*quoted[:4], *firms["obligor_id"].sample(_CUSTOMERS - 4, random_state=random)]
    sets = _netting_sets(banks.head(_DEALERS).tolist(), customers)
    ids, desk = sets["netting_set_id"].to_numpy(), _Desk(random)
    dealers, clients, credit, options = ids[:_DEALERS], ids[_DEALERS:-3], ids[-3:-1], ids[-1:]
    trades = pd.concat(
        [
            desk.swaps(dealers.repeat(12), 4e7),
            desk.swaps(clients.repeat(2), 1.5e7),
            desk.exchanges("fx_forward", np.concatenate([dealers, dealers, clients]), 8e6, 1.5),
            desk.exchanges("cross_currency_swap", ids[2:7], 2e7, 6).assign(
                other_fixed_rate=_RATES["USD"],
                last_fixing=lambda rows: rows["currency"].map(_FIXINGS),
            ),
            _credit(desk, credit, quoted, bank),
            _unpriced(desk, options),
        ],
        ignore_index=True,
    ).astype({"kth": "Int64"})
    trades.insert(0, "trade_id", "T" + (trades.index + 1).astype("str").str.zfill(3))
    names, days = {INDEX: quoted, SMALL_BASKET: quoted[1:6]}, pd.DataFrame({"as_of": DATES})
    return {
        "trades.csv": days.merge(trades, how="cross"),
        "netting_sets.csv": days.merge(
            sets.assign(variation_margin=_margin(trades, sets)), how="cross"
        ),
        "baskets.csv": pd.concat(
            pd.DataFrame({"basket_id": name, "obligor_id": members})
            for name, members in names.items()
        ),
    }


def _netting_sets(dealers: list[str], customers: list[str]) -> pd.DataFrame:
    """Rates with dealers, then customers, then credit with two dealers, and options with one."""
    margined = pd.DataFrame({"obligor_id": dealers, "margined": "yes"}).assign(
        threshold=[0, 0, 1e6, 2e6], minimum_transfer=2.5e5, initial_margin=[2e6, 0, 0, 0]
    )
    others = pd.DataFrame({"obligor_id": [*customers, *dealers[:3]], "margined": "no"})
    sets = pd.concat([margined, others], ignore_index=True)
    sets.insert(0, "netting_set_id", "N" + (sets.index + 1).astype("str").str.zfill(2))
    return sets


def _margin(trades: pd.DataFrame, sets: pd.DataFrame) -> pd.Series:
    """What a rough value of each margined set exceeds its threshold by."""
    years = (trades["maturity_date"] - DATES[-1]).dt.days / DAYS_A_YEAR
    rate, size = trades["currency"].map(_RATES), trades["notional"]
    size = size * trades["currency"].map(FX_RATES).fillna(1)
    swap = size * (rate - trades["fixed_rate"]) * -np.expm1(-rate * years) / rate
    value = swap.fillna(size - trades["other_notional"])
    value = value.where(trades["direction"].isin(["buy", "pay_fixed"]), -value)
    net = sets["netting_set_id"].map(value.groupby(trades["netting_set_id"]).sum())
    return (
        (net - net.clip(-sets["threshold"], sets["threshold"]))
        .where(sets["margined"] == "yes")
        .round(-4)
    )


def _credit(desk: _Desk, sets: np.ndarray, quoted: np.ndarray, bank: Bank) -> pd.DataFrame:
    """It hedges half of the largest loans to quoted names, and sells a little protection."""
    lent = loans_of(bank).groupby("obligor_id")["limit"].sum()[quoted].nlargest(4)
    hedges = desk.trades("cds", sets.repeat(2), 1, 5).assign(
        direction="buy", notional=(lent / 2).round(-5).to_numpy(), reference_id=lent.index
    )
    sold = desk.trades("cds", sets, 5e6, 5).assign(direction="sell", reference_id=quoted[-2:])
    on_baskets = desk.trades("index_cds", sets.repeat(2), 1e7, 5).assign(
        product=["index_cds", "tranche", "tranche", "kth_to_default"],
        direction=["sell", "buy", "buy", "buy"],
        maturity_date=desk.after(5)[0],
        basket_id=[INDEX, INDEX, INDEX, SMALL_BASKET],
        attachment=pd.Series([None, 0.03, 0.1, None]),
        detachment=pd.Series([None, 0.1, 0.2, None]),
        kth=pd.Series([None, None, None, 2]),
        spread_bp=[100, 500, 100, 100],
    )
    return pd.concat([hedges.assign(spread_bp=100), sold.assign(spread_bp=100), on_baskets])


def _unpriced(desk: _Desk, sets: np.ndarray) -> pd.DataFrame:
    rows = desk.trades("swaption", sets.repeat(4), 1e7, 2)
    return rows.assign(
        product=["swaption", "equity_option", "commodity_forward", "commodity_forward"],
        direction=["buy", "buy", "buy", "sell"],
        maturity_date=desk.after(np.array([6, 1, 0.75, 1.5])),
        market_value=(rows["notional"] * [0.015, 0.06, -0.02, 0.01]).round(-2),
        option_type=pd.Series(["call", "put", None, None]),
        strike=pd.Series([0.045, 95, None, None]),
        underlying_price=pd.Series([0.044, 100, None, None]),
        exercise_date=desk.after(np.array([1, 1, np.nan, np.nan])),
        underlying=pd.Series([None, "Synthetic share index", "Crude oil", "Copper"]),
        is_index=pd.Series([None, "yes", None, None]),
        commodity_group=pd.Series([None, None, "energy", "metals"]),
    )


DERIVATIVES = Subject("derivatives", _files)

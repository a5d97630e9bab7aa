"""Swaps and forwards in a small market, for the stages, the models and QuantLib."""

from datetime import timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
import QuantLib as ql

from lossbook.core.settings import Settings
from lossbook.models.counterparty import (
    Agreements,
    Book,
    Credit,
    Sampling,
    cash_flows,
    simulate_exposures,
)
from lossbook.models.curves import SurvivalCurves
from lossbook.tasks.book.trades import booked_trades
from lossbook.tasks.derivatives.economy import economy_of
from lossbook.tasks.derivatives.legs import legs_of
from lossbook.tasks.engine.stage import Inputs

from .netting_sets import FX_RATES, TODAY, numbered, trade
from .stages import call, table

TENORS = np.array([1, 2, 5, 10, 40])
ZERO_RATES = {
    "USD": np.array([0.045, 0.042, 0.039, 0.04, 0.043]),
    "EUR": np.array([-0.004, 0.003, 0.012, 0.02, 0.024]),
    "GBP": np.array([0.05, 0.048, 0.044, 0.043, 0.04]),
}
HAZARDS = {"C": 0.03, "D": 0.05, "BANK": 0.01}
DAY_COUNT = ql.Actual365Fixed()


def swap(direction="pay_fixed", years=5, rate=0.04, notional=1e6, **terms):
    return trade("interest_rate_swap", direction, notional, years, None, fixed_rate=rate) | terms


def exchange(product="fx_forward", direction="buy", years=2, price=1.3, **terms):
    """A million euros against dollars."""
    legs = {"currency": "EUR", "other_currency": "USD", "other_notional": 1e6 * price}
    return trade(product, direction, 1e6, years, None) | legs | terms


def market(trades, agreement=None, **tables):
    """Every set has the same agreement, with counterparty C. Each name recovers 40%."""
    curves = pd.DataFrame(ZERO_RATES, pd.Index(TENORS, name="tenor_years"))
    curves = curves.melt(var_name="currency", value_name="zero_rate", ignore_index=False)
    names = {"subject": list(HAZARDS), "obligor_id": list(HAZARDS)}
    return {
        "trades": numbered(trades),
        "netting_sets": [
            {"netting_set_id": name, "obligor_id": "C"} | (agreement or {})
            for name in sorted({row["netting_set_id"] for row in trades})
        ],
        "fx_rates": FX_RATES,
        "discount_curves": curves.reset_index().assign(forward_rate=0.0, discount_factor=1.0),
        "hazard_curves": names
        | {"source": "cds", "end_years": 5.0, "hazard": list(HAZARDS.values()), "recovery": 0.4},
    } | tables


def run(stage, tables, **settings):
    return call(stage, as_of=TODAY, settings={"counterparty": settings}, **tables)


def modelled(trades, **settings):
    """The economy and the cash flows that the stage would simulate."""
    tables = market(trades, baskets=[], swaption_fits=[])
    frames = {name: table(name, rows) for name, rows in tables.items()}
    inputs = Inputs(TODAY, Settings.model_validate({"counterparty": settings}), frames)
    economy = economy_of(inputs)
    legs = legs_of(booked_trades(inputs), pd.Index([each.code for each in economy.currencies]))
    return economy, cash_flows(legs, TODAY, [each.rates.curve for each in economy.currencies])[0]


def replicate(seeds, paths, dates_in_first_year):
    """Each figure's (values, errors) by seed, for three trades unmargined and margined."""
    trades = [swap(years=1.5), exchange(years=1.2), swap("receive_fixed", 1.4, currency="GBP")]
    economy, flows = modelled(trades * 2)
    credit = Credit(SurvivalCurves.from_hazards([0.03, 0.03]), np.full(2, 0.6))
    terms = Agreements(*np.array([[0, 0, 0, 0, 0, 0], [5e3, 5e3, 1e3, 0, 0, 0]], float).T)
    sets, days, lags = np.repeat([0, 1], 3), np.full(2, 548), np.array([0, 14])
    book = Book(flows, sets, np.ones(6), days, lags, terms, credit, np.full(2, 0.5))
    found = {}
    for seed in range(seeds):
        sampling = Sampling(paths, seed, dates_in_first_year, 0.95)
        parts = simulate_exposures(book, economy, sampling, credit.take(np.array([0])))
        for kind, part in zip(("unmargined", "margined"), parts, strict=True):
            shares = {f"share of {name}": share for name, share in part.shares.items()}
            for name, (value, error) in (part.figures | shares).items():
                if error[0] > 0:
                    found.setdefault((kind, name), []).append((value[0], error[0]))
    return {key: np.array(rows).T for key, rows in found.items()}


def ql_date(day):
    day = TODAY + timedelta(int(day)) if isinstance(day, int | np.integer) else day
    return ql.Date(day.day, day.month, day.year)


def ql_curve(currency="USD"):
    ql.Settings.instance().evaluationDate = ql_date(0)
    dates = [ql_date(0), *map(ql_date, 365 * TENORS)]
    discounts = [1.0, *np.exp(-ZERO_RATES[currency] * TENORS)]
    curve = ql.DiscountCurve(dates, discounts, DAY_COUNT)
    curve.enableExtrapolation()
    return ql.YieldTermStructureHandle(curve)


def ql_schedule(row, frequency):
    start = ql_date(row.get("start_date", -400))
    period, rule = ql.Period(12 // frequency, ql.Months), ql.DateGeneration.Backward
    calendar, plain, end = ql.NullCalendar(), ql.Unadjusted, ql_date(row["maturity_date"])
    return ql.Schedule(start, end, period, calendar, plain, plain, rule, False)


def ql_index(name, curve, frequency=4):
    period, calendar = ql.Period(12 // frequency, ql.Months), ql.NullCalendar()
    index = ql.IborIndex(
        name, period, 0, ql.USDCurrency(), calendar, ql.Unadjusted, False, DAY_COUNT, curve
    )
    index.clearFixings()
    return index


def ql_swap(row, curve, name="index"):
    """The swap and its index, which holds the row's last fixing."""
    frequency = row.get("floating_frequency", 4)
    floating, index = ql_schedule(row, frequency), ql_index(name, curve, frequency)
    for day in floating:
        if day <= ql_date(0) and "last_fixing" in row:
            index.addFixing(day, row["last_fixing"])
    kind = ql.Swap.Payer if row["direction"] == "pay_fixed" else ql.Swap.Receiver
    fixed = ql_schedule(row, row.get("fixed_frequency", 1)), row["fixed_rate"], DAY_COUNT
    spread = row.get("spread_bp", 0) / 1e4
    priced = ql.VanillaSwap(kind, row["notional"], *fixed, floating, index, spread, DAY_COUNT)
    priced.setPricingEngine(ql.DiscountingSwapEngine(curve))
    return priced, index


class QuantLibPath:
    """Reprices dollar swaps on QuantLib's Hull-White bonds, given the state on a path."""

    def __init__(self, rows, mean_reversion=0.03, volatility=0.01):
        self.today, self.curve = ql_curve(), ql.RelinkableYieldTermStructureHandle()
        self.model = ql.HullWhite(self.today, mean_reversion, volatility)
        self.swaps = [ql_swap(row, self.curve, f"index {at}") for at, row in enumerate(rows)]

    def bonds(self, day, x, pay_days):
        (a, sigma), years = self.model.params(), day / 365
        forward = self.today.forwardRate(years, years, ql.Continuous).rate()
        rate = x + forward + (sigma * np.expm1(-a * years) / a) ** 2 / 2
        return [self.model.discountBond(years, paid / 365, rate) for paid in pay_days]

    def fix(self, daily_x):
        """Set every floating rate that fixes on these days."""
        for priced, index in self.swaps:
            days = [day - ql_date(0) for day in priced.floatingSchedule()]
            for begin, end in pairwise(days):
                if 0 < begin < len(daily_x):
                    growth = 1 / self.bonds(begin, daily_x[begin], [end])[0]
                    index.addFixing(ql_date(begin), (growth - 1) * 365 / (end - begin), True)

    def values(self, day, x, pay_days):
        """On a curve with a point on each of `pay_days`."""
        if ql.Settings.instance().evaluationDate != ql_date(day):
            ql.Settings.instance().evaluationDate = ql_date(day)
        dates, bonds = [ql_date(day), *map(ql_date, pay_days)], self.bonds(day, x, pay_days)
        self.curve.linkTo(ql.DiscountCurve(dates, [1.0, *bonds], DAY_COUNT))
        return [priced.NPV() for priced, _ in self.swaps]

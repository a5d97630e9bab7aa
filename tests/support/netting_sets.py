"""Trades and netting sets for the capital stages, with dates given in years from today."""

from datetime import date, timedelta

from lossbook.tasks.derivatives.stages.sa_ccr import sa_ccr

from .stages import call

TODAY = date(2024, 3, 28)
FX_RATES = {"date": TODAY, "currency": ["EUR", "GBP"], "rate": [1.25, 1.6]}


def after(years):
    return TODAY + timedelta(round(365 * years))


def trade(product, direction, notional, years, value=0.0, **terms):
    return {
        "as_of": TODAY,
        "netting_set_id": "N",
        "product": product,
        "direction": direction,
        "notional": notional,
        "maturity_date": after(years),
        "market_value": value,
    } | terms


def option(kind, price, strike, years=1):
    terms = {"option_type": kind, "underlying_price": price, "strike": strike}
    return terms | {"exercise_date": after(years)}


def numbered(trades):
    return [{"trade_id": f"T{number:04}"} | row for number, row in enumerate(trades, 1)]


def baskets(**names):
    return [{"basket_id": key, "obligor_id": name} for key, ids in names.items() for name in ids]


def measure(trades, agreement=None, settings=None, **tables):
    """Every netting set that the trades name has the same agreement, with counterparty C."""
    sets = [
        {"netting_set_id": name, "obligor_id": "C"} | (agreement or {})
        for name in sorted({row["netting_set_id"] for row in trades})
    ]
    tables = {"netting_sets": sets, "fx_rates": FX_RATES} | tables
    return call(sa_ccr, as_of=TODAY, settings=settings, trades=numbered(trades), **tables)

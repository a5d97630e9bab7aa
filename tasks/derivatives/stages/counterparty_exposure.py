"""Simulated exposure to each netting set, with CVA and DVA."""

import numpy as np
import pandas as pd

from ....core.choices.derivatives import SIMULATED
from ....core.day_count import DAYS_A_YEAR
from ....core.errors import ModelError, SettingsError, suggestion
from ....core.frames import Frames, is_among
from ....models.arrays import Floats
from ....models.capital.sa_ccr import least_margin_period
from ....models.counterparty import (
    Agreements,
    Book,
    Credit,
    Economy,
    Estimate,
    Exposures,
    Sampling,
    cash_flows,
    simulate_exposures,
)
from ....models.counterparty.exposure import bytes_of_paths
from ...book.trades import TRADE_FEEDS, booked_trades
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS, rules_of
from ...shared.market_curves import survival_curves
from ..economy import defaults_relied_on, economy_of
from ..legs import lacking_curve, legs_of
from ..market_curves import DEFAULTED, MARKET_CURVE_USES, market_curves


@stage(
    needs=("trades",),
    uses=(*TRADE_FEEDS[1:], "discount_curves", "swaption_fits", *MARKET_CURVE_USES),
    writes=("simulated_exposures", "exposure_profiles", "trade_exposures", "fallbacks"),
    settings=("counterparty", "market.recovery", "ratings.scale", *RULE_SETTINGS),
    dated=True,
)
def counterparty_exposure(inputs: Inputs) -> Frames:
    """Simulate each netting set's exposure after collateral, and price default on it."""
    tables = dict(gathered(_tables(inputs)))
    if "fallbacks" in tables:
        # The bank's own name may be a counterparty's too.
        tables["fallbacks"] = tables["fallbacks"].drop_duplicates()
    return tables


def _tables(inputs: Inputs) -> Rows:
    settings, trades = inputs.settings.counterparty, booked_trades(inputs)
    left_out = _obstacles(trades, inputs)
    for setting, rows in left_out.groupby("setting"):
        treatment = "It has no simulated exposure, CVA or DVA, because " + rows["reason"]
        yield "fallbacks", fallbacks(str(setting), rows["netting_set_id"], treatment)
    trades = trades[~is_among(trades["netting_set_id"], left_out["netting_set_id"])]
    if trades.empty:
        return
    sets = _netting_sets(trades, inputs)
    credit = market_curves(sets["obligor_id"], inputs)
    sets = sets.assign(credit_curve=credit.source, lgd=1 - credit.recovery)
    bank, about_bank = _own_credit(inputs)
    yield from (("fallbacks", rows) for rows in (credit.notes, about_bank, *_notes(sets, inputs)))

    economy = economy_of(inputs)
    book = _book(trades, sets, Credit(credit.curves, 1 - credit.recovery), economy, inputs)
    traded = {economy.currencies[at].code for at in np.unique(book.flows.known.currency)}
    yield from defaults_relied_on(traded, inputs)
    sampling = Sampling(
        settings.paths, settings.seed, settings.dates_in_first_year, settings.peak_confidence
    )
    inputs.settings.limits.require_memory(
        bytes_of_paths(book, sampling),
        f"counterparty.paths is {settings.paths:,}. At every date until the last maturity, they",
        "Use fewer paths or fewer dates_in_first_year",
    )
    for part in simulate_exposures(book, economy, sampling, bank):
        yield from _results(part, sets, trades)


def _obstacles(trades: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """For each netting set that cannot be simulated whole, the first reason."""
    lacking, base = lacking_curve(trades, inputs), inputs.settings.base_currency
    if not inputs["discount_curves"]["currency"].eq(base).any():
        lacking = lacking.fillna(base)
    supported = trades["product"].isin(SIMULATED)
    unsupported = "the product of " + trades["trade_id"] + " is " + trades["product"] + "."
    rows = trades[["netting_set_id"]].assign(
        setting=np.where(supported, "feeds.yield_curves", "feeds.trades"),
        reason=(lacking + " has no yield curve.").where(supported, unsupported),
    )
    return rows.dropna().drop_duplicates("netting_set_id")


def _netting_sets(trades: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    settings = inputs.settings.counterparty
    days = (DAYS_A_YEAR * trades["maturity_years"]).round().groupby(trades["netting_set_id"])
    held = days.agg(days="max", trades="size")
    sets = inputs["netting_sets"].join(held, on="netting_set_id", how="inner")
    remargin, rules = sets["remargin_days"].fillna(1).to_numpy(), rules_of(inputs.settings).sa_ccr
    least = least_margin_period(sets["trades"].to_numpy(), remargin, rules)
    period = sets["margin_period_days"].fillna(pd.Series(least, sets.index))
    return sets.assign(
        margin_period_days=period.where(sets["margined"].eq(True)),
        wrong_way=sets["obligor_id"].map(settings.wrong_way_of).fillna(settings.wrong_way),
    ).reset_index(drop=True)


def _notes(sets: pd.DataFrame, inputs: Inputs) -> list[pd.DataFrame]:
    named = set(inputs.settings.counterparty.wrong_way_of)
    with_curves = set(inputs["discount_curves"]["currency"])
    return [
        fallbacks(
            "counterparty.currencies",
            sorted(set(inputs.settings.counterparty.currencies) - with_curves),
            "It has no yield curve, so its settings are not used.",
        ),
        fallbacks(
            "counterparty.wrong_way_of",
            sorted(named - set(sets["obligor_id"])),
            "It has no simulated netting set, so its value is not used.",
        ),
        fallbacks(
            "market.recovery",
            sets["netting_set_id"][sets["credit_curve"] == DEFAULTED],
            "The counterparty is in default, so CVA is LGD times today's exposure, and DVA is 0.",
        ),
    ]


def _own_credit(inputs: Inputs) -> tuple[Credit | None, pd.DataFrame]:
    """The bank's curve if the settings name one, and rows of `fallbacks`."""
    settings, grades = inputs.settings.counterparty, inputs.settings.ratings.scale[:-1]
    if settings.own_obligor_id is not None:
        try:
            own = market_curves(pd.Series([settings.own_obligor_id]), inputs)
        except ModelError as error:
            raise SettingsError(f"[counterparty] own_obligor_id: {error}") from None
        return Credit(own.curves, 1 - own.recovery), own.notes
    rating, pieces = settings.own_rating, inputs["proxy_curves"]
    if rating is not None and rating not in grades:
        raise SettingsError(
            f"[counterparty] own_rating is {rating}, which is no performing grade of the scale. "
            + suggestion(rating, grades)
        )
    pieces = pieces[pieces["rating"] == rating]
    unquoted = [rating] if rating and pieces.empty else []
    notes = fallbacks("counterparty.own_rating", unquoted, "It has no market curve, so no DVA.")
    if pieces.empty:
        return None, notes
    lgd = np.array([1 - inputs.settings.market.recovery])
    return Credit(survival_curves(pieces, "rating")[1], lgd), notes


def _book(
    trades: pd.DataFrame, sets: pd.DataFrame, credit: Credit, economy: Economy, inputs: Inputs
) -> Book:
    def amounts(name: str) -> Floats:
        return sets[name].fillna(0).to_numpy()

    legs = legs_of(trades, pd.Index([currency.code for currency in economy.currencies]))
    curves = [currency.rates.curve for currency in economy.currencies]
    own_threshold = sets["own_threshold"].fillna(sets["threshold"]).fillna(0)
    return Book(
        flows=cash_flows(legs, inputs.as_of, curves)[0],
        netting_set=pd.Index(sets["netting_set_id"]).get_indexer(
            pd.Index(trades["netting_set_id"])
        ),
        size=(trades["notional"] * trades["fx_rate"]).to_numpy(),
        maturity_days=sets["days"].to_numpy("int64"),
        lag_days=np.round(amounts("margin_period_days") * 7 / 5).astype(np.int64),
        agreements=Agreements(
            threshold=amounts("threshold"),
            own_threshold=np.where(sets["one_way"].eq(True), np.inf, own_threshold),
            minimum_transfer=amounts("minimum_transfer"),
            variation_margin=amounts("variation_margin"),
            initial_margin=amounts("initial_margin"),
            initial_margin_posted=amounts("initial_margin_posted"),
        ),
        counterparties=credit,
        wrong_way=amounts("wrong_way"),
    )


def _results(part: Exposures, sets: pd.DataFrame, trades: pd.DataFrame) -> Rows:
    own = sets.iloc[part.sets]
    yield "simulated_exposures", own.assign(**_columns(part.figures))
    shares = trades[["trade_id", "netting_set_id"]].iloc[part.trades]
    yield "trade_exposures", shares.assign(**_columns(part.shares))
    row, date = np.nonzero(part.days < own[["days"]].to_numpy())
    profiles = {name: values[row, date] for name, values in _columns(part.profiles).items()}
    dated = own[["netting_set_id"]].iloc[row].assign(horizon_years=part.days[date] / DAYS_A_YEAR)
    yield "exposure_profiles", dated.assign(**profiles)


def _columns(estimates: dict[str, Estimate]) -> dict[str, Floats]:
    return {
        name + suffix: values
        for name, estimate in estimates.items()
        for suffix, values in zip(("", "_std_error"), estimate, strict=True)
    }

"""Default probabilities from share prices."""

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.day_count import DAYS_A_YEAR
from ....core.frames import Frames, is_among
from ....core.settings.market import Structural
from ....models import structural
from ....models.curves import SurvivalCurves
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.history import last_years
from ...shared.market_curves import BASIS_POINT, discount_curve
from ...shared.pd_curves import HORIZONS, curve_rows

_ESTIMATE = ["volatility", "lower", "upper"]
_LARGEST_FIT_ERROR = 1e-6


@stage(
    needs=("equities",),
    uses=("discount_curves",),
    writes=("structural_pds", "pd_curves", "fallbacks"),
    settings=("structural", "market.fallback_rate"),
    dated=True,
)
def structural_pds(inputs: Inputs) -> Frames:
    """Infer each listed obligor's assets from its equity, and from them its PDs."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings, rows = inputs.settings.structural, inputs["equities"]
    rows = rows.sort_values(["obligor_id", "date"]).assign(
        default_point=rows["short_term_debt"] + settings.long_term_share * rows["long_term_debt"],
        currency=rows["currency"].fillna(inputs.settings.base_currency),
    )
    firms = rows.drop_duplicates("obligor_id", keep="last").set_index("obligor_id")
    age = (pd.Timestamp(inputs.as_of) - firms["date"]).dt.days
    stale = age[age > settings.max_age_days]
    treatment = "Its last share price is this many days old, so it has no structural PD."
    yield "fallbacks", fallbacks("structural.max_age_days", stale.index, treatment, stale)
    firms = firms.drop(stale.index).assign(rate=np.nan)
    for currency in firms["currency"].unique():
        curve, assumed = discount_curve(inputs, currency)
        firms.loc[firms["currency"] == currency, "rate"] = curve.zero_rate(settings.horizon_years)
        yield "fallbacks", assumed

    recent = last_years(rows, inputs.as_of, settings.history_years)
    # A price that is carried forward says nothing of volatility.
    moved = recent.groupby("obligor_id")["market_cap"].diff().fillna(0) != 0
    moves = moved.groupby(recent["obligor_id"]).sum().reindex(firms.index, fill_value=0)
    of_equity, of_assets = _volatilities(recent, firms[moves >= settings.minimum_returns], settings)
    firms = firms.join(of_equity.where(firms["equity_volatility"].isna(), axis=0))
    firms["equity_volatility"] = firms["equity_volatility"].fillna(firms["volatility"])
    unknown = firms.index[firms["equity_volatility"].isna()]
    too_few = f"fewer than {settings.minimum_returns} moves in its price"
    treatment = (
        f"It gives no equity_volatility and has {too_few}, so it has no structural PD. The effect "
        "is their number."
    )
    yield "fallbacks", fallbacks("structural.minimum_returns", unknown, treatment, moves[unknown])
    firms = firms.drop(unknown)
    if settings.method == "iterative":
        treatment = f"The two equations are used: it has {too_few}, or the iteration cannot settle."
        lacking = firms.index.difference(of_assets.index)
        yield "fallbacks", fallbacks("structural.method", lacking, treatment)

    drift = firms["rate"] if settings.asset_drift is None else settings.asset_drift
    firms = firms.assign(asset_drift=drift)
    iterated = firms.drop(columns=_ESTIMATE).join(of_assets, how="inner")
    solved = firms.assign(volatility=firms["equity_volatility"]).drop(iterated.index)
    yield from _results(iterated, "iterative", settings)
    yield from _results(solved, "two_equation", settings)


def _volatilities(
    rows: pd.DataFrame, firms: pd.DataFrame, settings: Structural
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """That of equity, and that of assets if it is asked for, for the firms that have them."""
    names = firms.index.sort_values()
    rows = rows[is_among(rows["obligor_id"], names.to_series())]
    history = structural.EquityHistory(
        firm=names.get_indexer(pd.Index(rows["obligor_id"])),
        years=rows["date"].to_numpy("datetime64[D]").astype(float) / DAYS_A_YEAR,
        equity=rows["market_cap"].to_numpy(),
        debt=rows["default_point"].to_numpy(),
    )

    def table(estimate: structural.Volatility, index: pd.Index) -> pd.DataFrame:
        columns = np.column_stack([estimate.value, estimate.lower, estimate.upper])
        return pd.DataFrame(columns, index, _ESTIMATE)[estimate.value > 0]

    of_equity = table(structural.equity_volatility(history), names)
    if settings.method != "iterative" or of_equity.empty:
        return of_equity, of_equity.iloc[:0]
    of_assets = structural.iterated_volatility(
        history.take(names.isin(of_equity.index)),
        firms["rate"][of_equity.index].to_numpy(),
        settings.horizon_years,
    )
    return of_equity, table(of_assets, of_equity.index)


def _results(firms: pd.DataFrame, method: str, settings: Structural) -> Rows:
    """`volatility`, `lower` and `upper` are of assets for the iterative method, else of equity."""
    if firms.empty:
        return

    def column(name: str) -> np.ndarray:
        return firms[[name]].to_numpy(float)

    equity, debt, rate, drift = map(column, ("market_cap", "default_point", "rate", "asset_drift"))
    years, volatility = settings.horizon_years, column("volatility")
    solve = structural.firms_at_volatility if method == "iterative" else structural.solve_firms
    model = solve(equity, volatility, debt, rate, years)
    fit_error = (model.equity(rate, years) / equity - 1)[:, 0]
    if not (solved := np.abs(fit_error) <= _LARGEST_FIT_ERROR).all():
        treatment = (
            "No assets give its market_cap, so it has no structural PD. Check that its equity and "
            "debt are in one unit."
        )
        yield "fallbacks", fallbacks("structural.method", firms.index[~solved], treatment)
        yield from _results(firms[solved], method, settings)
        return
    ends = firms[["lower", "upper"]].to_numpy(float)
    at_ends = solve(equity, np.where(np.isnan(ends), volatility, ends), debt, rate, years)
    volatilities = np.where(np.isnan(ends), np.nan, at_ends.volatility)
    pds = np.where(np.isnan(ends), np.nan, at_ends.pd(drift, years))

    market = equity, column("equity_volatility")
    horizons = np.append(years, HORIZONS)
    merton = model.pd(drift, horizons)
    # Assets that are below the debt today have until it falls due to recover.
    merton = np.where(horizons < years, np.minimum(merton, merton[:, :1]), merton)
    first_passage = structural.first_passage_pd(
        *market, debt * np.exp(-rate * years), drift - rate, horizons
    )
    creditgrades = structural.creditgrades_pd(
        *market,
        column("short_term_debt") + column("long_term_debt"),
        horizons,
        settings.barrier_recovery,
        settings.barrier_volatility,
    )
    distance = np.where(debt > 0, model.distance_to_default(drift, years), np.nan)
    table = firms.reset_index().assign(
        method=method,
        asset_value=model.assets[:, 0],
        asset_volatility=model.volatility[:, 0],
        asset_volatility_lower=volatilities[:, 0],
        asset_volatility_upper=volatilities[:, 1],
        distance_to_default=distance[:, 0],
        pd=merton[:, 0],
        pd_lower=pds.min(axis=1),
        pd_upper=pds.max(axis=1),
        spread_bp=model.spread(rate, years)[:, 0] / BASIS_POINT,
        first_passage_pd=first_passage[:, 0],
        creditgrades_pd=creditgrades[:, 0],
        fit_error=fit_error,
    )
    yield "structural_pds", table

    # A firm with no debt gets no curve, so that its PD comes from another source and is not zero.
    indebted = debt[:, 0] > 0
    for source, cumulative in (
        (PdSource.MERTON, merton),
        (PdSource.FIRST_PASSAGE, first_passage),
        (PdSource.CREDITGRADES, creditgrades),
    ):
        rising = np.maximum.accumulate(cumulative[indebted, 1:], axis=1)
        curves = SurvivalCurves.from_cumulative_pds(HORIZONS, rising)
        yield "pd_curves", curve_rows(source, firms.index[indebted].tolist(), curves)

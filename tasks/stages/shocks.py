"""Direct shocks: the run's own stages again, on changed inputs and with the same seed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.choices.portfolio import PortfolioModel
from ...core.errors import ModelError, SettingsError
from ...core.frames import Frames
from ...core.progress import counting
from ...core.settings.stress import Shock
from ..capital.rules import rules_of
from ..claims import all_claims
from ..portfolio.bounds import of_the_whole_book
from ..rows import Rows, gathered
from ..stage import Inputs, fallbacks, stage
from ..stress import markets, shocked_book
from ..stress.detail import largest_rows
from ..stress.figures import against, bank_totals, capital_after, measure_rows, total, unstressed
from ..stress.replay import reads_of, replay, with_frames, with_settings
from ..stress.targets import targeted
from . import capital, derivative_exposures, exposures, obligors, portfolio, protection, provisions

_MODELS = {model: getattr(portfolio, model.value) for model in PortfolioModel}
_AGAIN = (
    obligors.obligor_risk,
    provisions.provisions,
    exposures.exposure_risk,
    derivative_exposures.derivative_exposures,
    protection.bought_protection,
)
_NEEDS = ("exposures", "obligor_risk", "ecl", "exposure_risk", "capital_summary")
_USES = (
    *reads_of(*_AGAIN, capital.capital_summary, *_MODELS.values()),
    *markets.MARKET_USES,
    *("portfolio_risk", "migration_values"),
)
_AMOUNTS = ["ead", "expected_loss", "ecl", "sa_rwa", "irb_rwa"]


@stage(
    needs=_NEEDS,
    uses=tuple(name for name in dict.fromkeys(_USES) if name not in _NEEDS),
    writes=("stress_results", "shocked_exposures", "fallbacks"),
    unless=lambda settings: None if settings.stress.shocks else "stress.shocks names none",
)
def stress_shocks(inputs: Inputs) -> Frames:
    """Apply each scenario of direct shocks, and measure provisions, capital and risk again."""
    return gathered(_rows(inputs))


def _rows(inputs: Inputs) -> Rows:
    base, today = _figures(inputs), _by_exposure(inputs)[_AMOUNTS].add_prefix("base_")
    yield "fallbacks", unstressed("stress.shocks", inputs, weighed_again=True)
    for name, shocks in counting(sorted(inputs.settings.stress.shocks.items()), "shocks"):
        try:
            shocked, charge, notes = _shocked(name, shocks, inputs)
        except ModelError as error:
            raise ModelError(f"stress.shocks.{name}: {error}") from None
        rows = against(pd.concat([_figures(shocked), measure_rows({"impairment": charge})]), base)
        labels = {"scenario": name, "kind": "shock", "period": 0}
        yield "stress_results", rows.assign(**labels, period_end=pd.Timestamp(inputs.as_of))
        yield "shocked_exposures", _detail(shocked, today).assign(scenario=name)
        yield from (("fallbacks", note) for note in notes)
        horizon = inputs.settings.portfolio.horizon_years
        if horizon > 1 and any(shock.pd_multiple != 1 or shock.notches for shock in shocks):
            treatment = (
                "In the portfolio models, a PD off its source's curve stays so for one year."
            )
            yield "fallbacks", fallbacks("portfolio.horizon_years", [name], treatment)


def _shocked(
    name: str, shocks: Sequence[Shock], today: Inputs
) -> tuple[Inputs, float, list[pd.DataFrame]]:
    """The bank after the shocks, what they cost it, and rows of `fallbacks`."""
    hits, inputs, notes = [(shock, targeted(name, shock, today)) for shock in shocks], today, []
    for shock in shocks:
        inputs = markets.with_factors(shock, markets.with_rates(name, shock, inputs))
    models = _models(name, shocks, today)
    if any(shock.moves_spreads for shock in shocks):
        inputs, notes = markets.with_spreads(name, shocks, inputs)
    before = replay(obligors.obligor_risk, inputs)["obligor_risk"]
    inputs, stuck = shocked_book.with_obligors(name, hits, with_frames(inputs, obligor_risk=before))
    inputs = shocked_book.with_dependence(hits, inputs, before)
    inputs = shocked_book.with_exposure_risk(hits, shocked_book.with_provisions(hits, inputs))
    inputs, closed_out = shocked_book.with_derivatives(hits, inputs)
    charge = total(inputs["ecl"]["ecl"]) - total(today["ecl"]["ecl"]) + closed_out

    # Stand-alone segments are no part of the result, and cost a simulation each.
    whole = with_settings(inputs, "portfolio", segments=())
    risks = [replay(_MODELS[model], whole) for model in models]
    excesses = (of_the_whole_book(risk["fallbacks"]) for risk in risks if "fallbacks" in risk)
    notes += [rows.assign(setting="stress.shocks", subject=f"Under {name}") for rows in excesses]
    frames = {
        table: pd.concat([today[table].iloc[:0], *(risk.get(table) for risk in risks)])
        for table in ("portfolio_risk", "migration_values")
    }
    summary = capital_after(inputs, charge)
    return with_frames(inputs, capital_summary=summary, **frames), charge, [*notes, *stuck]


def _models(name: str, shocks: Sequence[Shock], inputs: Inputs) -> list[PortfolioModel]:
    run, asked = inputs.settings.portfolio.models, inputs.settings.stress.models
    chosen = set(run if asked is None else asked)
    if any(shock.moves_spreads for shock in shocks):
        priced = inputs.settings.portfolio.pricing_curves == "spreads"
        if priced and not inputs["migration_values"].empty:
            chosen.add(PortfolioModel.SIMULATION_MIGRATION)
        elif not inputs["obligor_risk"]["pd_source"].isin(markets.FROM_SPREADS).any():
            raise SettingsError(
                f"lossbook.toml: stress.shocks.{name} moves spreads, on which no figure rests. Add "
                "simulation_migration to portfolio.models and price it with spreads, or shock with "
                "pd_multiple."
            )
    return [model for model in PortfolioModel if model in chosen and model in run]


def _figures(inputs: Inputs) -> pd.DataFrame:
    book, values = all_claims(inputs, "ead", "expected_loss"), inputs["migration_values"]
    totals = {"ead": total(book["ead"]), "book_expected_loss": total(book["expected_loss"])}
    if not values.empty:
        unchanged = values["from_rating"] == values["to_rating"]
        totals["horizon_value"] = total(values["value"][unchanged])
    rows = [measure_rows(totals | bank_totals(inputs)), inputs["portfolio_risk"]]
    return pd.concat(rows, ignore_index=True)


def _by_exposure(inputs: Inputs) -> pd.DataFrame:
    correlation = inputs["obligor_risk"].set_index("obligor_id")["asset_correlation"]
    book = inputs["exposure_risk"].join(correlation, on="obligor_id")
    return book.join(inputs["ecl"][["stage", "stage_reason", "lifetime_pd", "ecl"]])


def _detail(shocked: Inputs, today: pd.DataFrame) -> pd.DataFrame:
    rows, settings = _by_exposure(shocked).join(today), shocked.settings
    rwa = "irb_rwa" if settings.capital.approach == "irb" else "sa_rwa"
    capital_moved = rules_of(settings).minimum_ratios.total * abs(rows[rwa] - rows[f"base_{rwa}"])
    size = np.asarray(abs(rows["ecl"] - rows["base_ecl"]) + capital_moved)
    return largest_rows(rows, size, settings.stress.exposure_rows, [*_AMOUNTS, *today.columns])

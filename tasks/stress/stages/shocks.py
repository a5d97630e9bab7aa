"""Direct shocks: the bank evaluated again, on changed inputs and with the same seed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....core.choices.portfolio import PortfolioModel
from ....core.definitions import definitions_of
from ....core.errors import ModelError, SettingsError
from ....core.frames import Frames, in_order_of, total
from ....core.progress import counting
from ....core.settings.stress import Shock
from ...book.claims import all_claims
from ...book.parties import PARTY_FEEDS
from ...capital.position import POSITION_SETTINGS
from ...engine.changes import Changes
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage
from ...portfolio.bounds import of_the_whole_book
from ...shared.capital_rules import rules_of
from .. import markets, shocked_book
from ..detail import largest_rows
from ..figures import against, measure_rows, totals_of, unstressed
from ..targets import Hit

_NOT_REVALUED = ("counterparty_risk", "cva_capital", "securitisation_risk")
_AMOUNTS = ["ead", "expected_loss", "ecl", "sa_rwa", "irb_rwa"]


@stage(
    needs=("book", "obligor_risk", "ecl", "exposure_risk", "capital_summary"),
    uses=(
        *("guarantor_risk", "obligor_ratings", "pd_curves", "overlays", "own_funds"),
        *("derivative_exposures", "portfolio_risk", "migration_values", "bond_values"),
        *(*PARTY_FEEDS, *markets.MARKET_USES),
    ),
    writes=("stress_results", "shocked_exposures", "fallbacks"),
    settings=(
        *("stress.shocks", "stress.models", "stress.exposure_rows", "obligors", "portfolio"),
        *("market", *POSITION_SETTINGS),
    ),
    dated=True,
    unless=lambda settings: None if settings.stress.shocks else "stress.shocks names none",
    reevaluates=True,
)
def stress_shocks(inputs: Inputs) -> Frames:
    """Apply each scenario of direct shocks, and measure provisions, capital and risk again."""
    return gathered(_rows(inputs))


def _rows(inputs: Inputs) -> Rows:
    base, today = _figures(inputs), _by_exposure(inputs)[["exposure_id", *_AMOUNTS]]
    yield "fallbacks", unstressed("stress.shocks", inputs, weighed_again=True)
    for name, shocks in counting(sorted(inputs.settings.stress.shocks.items()), "shocks"):
        try:
            shocked, charge, notes = _shocked(name, shocks, inputs)
            figures = _figures(shocked)
        except ModelError as error:
            raise ModelError(f"stress.shocks.{name}: {error}") from None
        rows = against(pd.concat([figures, measure_rows({"impairment": charge})]), base)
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
    hits, notes = [Hit.of(name, shock, today) for shock in shocks], []
    inputs = today.changed(Changes(held=_NOT_REVALUED))
    for shock in shocks:
        inputs = inputs.changed(markets.of_rates(name, shock, inputs))
        inputs = inputs.changed(markets.of_factors(shock, inputs))
    # Stand-alone segments are no part of the result, and cost a simulation each.
    models = _models(name, shocks, today)
    lean = {"portfolio.models": models, "portfolio.segments": ()}
    inputs = inputs.changed(Changes(settings=lean))
    if moves_spreads := any(shock.moves_spreads for shock in shocks):
        inputs = inputs.changed(markets.of_spreads(name, shocks, inputs))
        notes = [markets.curve_notes(name, inputs, today)]

    changes, stuck = shocked_book.of_obligors(name, hits, inputs, today)
    inputs = inputs.changed(changes)
    inputs = inputs.changed(shocked_book.of_lgds(hits, inputs))
    inputs = shocked_book.with_overlays_held(inputs, today)
    changes, closed_out = shocked_book.of_derivatives(hits, inputs, today)
    inputs = inputs.changed(changes)

    if moves_spreads:
        changes, note = markets.unquoted_bonds(name, shocks, inputs)
        inputs, notes = inputs.changed(changes), [*notes, note]

    charge = total(inputs["ecl"]["ecl"]) - total(today["ecl"]["ecl"]) + closed_out
    funds = inputs["own_funds"]
    poorer = Changes({"own_funds": funds.assign(cet1=funds["cet1"] - charge)})
    for model in models:
        excess = of_the_whole_book(inputs.fallbacks_of(model))
        notes.append(excess.assign(setting="stress.shocks", subject=f"Under {name}"))
    return inputs.changed(poorer), charge, [*notes, stuck]


def _models(name: str, shocks: Sequence[Shock], inputs: Inputs) -> list[PortfolioModel]:
    run, asked = inputs.settings.portfolio.models, inputs.settings.stress.models
    chosen = set(run if asked is None else asked)
    if any(shock.moves_spreads for shock in shocks):
        priced = inputs.settings.portfolio.pricing_curves == "spreads"
        of_plugins = [
            name for p in definitions_of(inputs.settings).plugins for name in p.pd_sources
        ]
        priced_pds = inputs["obligor_risk"]["pd_source"].isin([*markets.FROM_SPREADS, *of_plugins])
        if priced and not inputs["migration_values"].empty:
            chosen.add(PortfolioModel.SIMULATION_MIGRATION)
        elif inputs["bond_values"].empty and not priced_pds.any():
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
    if len(bonds := inputs["bond_values"]):
        totals["bond_value"] = total(bonds["dirty_value"])
    rows = [measure_rows(totals | totals_of(inputs)), inputs["portfolio_risk"]]
    return pd.concat(rows, ignore_index=True)


def _by_exposure(inputs: Inputs) -> pd.DataFrame:
    correlation = inputs["obligor_risk"].set_index("obligor_id")["asset_correlation"]
    book = inputs["exposure_risk"].join(correlation, on="obligor_id")
    ecl = in_order_of(book, inputs["ecl"], "exposure_id")
    return book.join(ecl[["stage", "stage_reason", "lifetime_pd", "ecl"]])


def _detail(shocked: Inputs, today: pd.DataFrame) -> pd.DataFrame:
    rows, settings = _by_exposure(shocked), shocked.settings
    today = in_order_of(rows, today, "exposure_id")[_AMOUNTS].add_prefix("base_")
    rows = rows.join(today)
    rwa = "irb_rwa" if settings.capital.approach == "irb" else "sa_rwa"
    capital_moved = rules_of(settings).minimum_ratios.total * abs(rows[rwa] - rows[f"base_{rwa}"])
    size = np.asarray(abs(rows["ecl"] - rows["base_ecl"]) + capital_moved)
    return largest_rows(rows, size, settings.stress.exposure_rows, [*_AMOUNTS, *today.columns])

"""The portfolio models."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.choices.portfolio import PortfolioModel
from ....core.frames import Frames
from ....core.settings import Settings
from ....models import portfolio
from ....models.portfolio.contributions import totals
from ...engine.settings import all_but
from ...engine.stage import Inputs, fallbacks, stage
from ..bounds import beyond_the_worst, cross_check_beyond_the_worst, most_lost
from ..factors import on_factors
from ..holdings import BOOK_NEEDS, BOOK_USES, Holdings, performing, summary
from ..migration import MIGRATION_NEEDS, MIGRATION_USES, with_migration
from ..protection import with_protection
from ..rows import figure_rows, quantile_levels, risk_tables, simulation_tables
from ..sampling import SAMPLING, sampling_for
from ..segments import segment_rows
from ..simulator import Simulator

_USES = (*BOOK_USES, "bought_protection")
_WITH_FACTORS = (*_USES, "factor_matrix")
_RISK = ("portfolio_risk", "loss_distribution", "risk_contributions", "exposure_contributions")
_SIMULATED = (*_RISK, "segment_risk", "simulations", "tail_factors", "period_risk", "pareto_tails")
_SAMPLED = (*all_but("portfolio", "models"), "factors.invalid_matrix")
_UNSAMPLED = all_but("portfolio", "models", *SAMPLING)


def _unless_chosen(model: PortfolioModel) -> Callable[[Settings], str | None]:
    return lambda settings: (
        None if model in settings.portfolio.models else f"portfolio.models leaves out {model}"
    )


@stage(
    needs=BOOK_NEEDS,
    uses=_USES,
    writes=(*_RISK, "granularity_adjustments", "fallbacks"),
    settings=_UNSAMPLED,
    unless=_unless_chosen(PortfolioModel.VASICEK),
)
def vasicek(inputs: Inputs) -> Frames:
    """Risk of the book if it were infinitely fine-grained and had one factor."""
    settings, holdings = inputs.settings.portfolio, with_protection(performing(inputs), inputs)
    parts = portfolio.vasicek_contributions(holdings.book, settings.confidence)
    risk, by_exposure = totals(parts), [c.by_exposure(holdings.exposures) for c in parts]
    quantiles = portfolio.vasicek_quantiles(holdings.book, quantile_levels(settings))
    tables = dict(risk_tables(holdings, settings, risk, parts, by_exposure, quantiles))

    lgd = portfolio.RandomLgd(settings.lgd_volatility)
    added = portfolio.granularity_adjustment(holdings.book, settings.confidence, lgd)
    adjustments = figure_rows(added).assign(
        vasicek=[risk.figure(figure.measure, figure.confidence).value for figure in added],
        adjustment=pd.col("value"),
        adjusted=pd.col("vasicek") + pd.col("value"),
    )
    most = most_lost(holdings.exposures, random_lgd=lgd.volatility > 0)
    tables["fallbacks"] = cross_check_beyond_the_worst(
        "portfolio.models",
        "granularity_adjustments",
        adjustments.assign(value=pd.col("adjusted")),
        most,
        "The book has too few names for Vasicek's model and its adjustment, so adjusted is left "
        "blank. Rely on simulation_default.",
    )
    adjustments["adjusted"] = adjustments["adjusted"].where(lambda x: x.between(0, most.sum()))
    return _of(PortfolioModel.VASICEK, {**tables, "granularity_adjustments": adjustments})


@stage(
    needs=BOOK_NEEDS,
    uses=_WITH_FACTORS,
    writes=(*_SIMULATED, "fallbacks"),
    settings=_SAMPLED,
    unless=_unless_chosen(PortfolioModel.SIMULATION_DEFAULT),
)
def simulation_default(inputs: Inputs) -> Frames:
    """Simulate defaults under sector and country factors."""
    holdings = with_protection(performing(inputs), inputs)
    return _of(PortfolioModel.SIMULATION_DEFAULT, _simulate(holdings, inputs))


@stage(
    needs=(*BOOK_NEEDS, *MIGRATION_NEEDS),
    uses=(*_WITH_FACTORS, *MIGRATION_USES),
    writes=(*_SIMULATED, "migration_values", "fallbacks"),
    settings=(*_SAMPLED, "market.fallback_rate", "ratings.scale"),
    unless=_unless_chosen(PortfolioModel.SIMULATION_MIGRATION),
)
def simulation_migration(inputs: Inputs) -> Frames:
    """Simulate defaults and rating changes, and revalue each loan at the horizon."""
    holdings, values = with_migration(performing(inputs), inputs)
    holdings = with_protection(holdings, inputs)
    note = _hedge_note(holdings, "Protection pays on default, and gains nothing from a downgrade.")
    holdings = replace(holdings, notes=(*holdings.notes, note))
    tables = _of(PortfolioModel.SIMULATION_MIGRATION, _simulate(holdings, inputs))
    return {**tables, "migration_values": values}


@stage(
    needs=BOOK_NEEDS,
    uses=_WITH_FACTORS,
    writes=(*_RISK, "segment_risk", "creditrisk_sectors", "fallbacks"),
    settings=_UNSAMPLED,
    unless=_unless_chosen(PortfolioModel.CREDITRISK_PLUS),
)
def creditrisk_plus(inputs: Inputs) -> Frames:
    """Poisson defaults in independent gamma sectors, with no simulation."""
    settings, own = inputs.settings.portfolio, inputs.settings.portfolio.creditrisk_plus
    holdings, factors = on_factors(with_protection(performing(inputs), inputs), inputs)
    rows = holdings.obligor_rows
    ratio = (rows["pd_volatility"] / rows["pd"].mask(rows["pd"] == 0)).fillna(own.volatility_ratio)
    volatility = ratio.to_numpy() * holdings.obligors.pd
    holdings = replace(holdings, obligors=replace(holdings.obligors, pd_volatility=volatility))
    factors = factors.with_common(own.common_share)
    weights = (1 - own.specific_share) * factors.weights

    def measure(book: portfolio.Book) -> portfolio.CreditRiskPlus:
        return portfolio.creditrisk_plus(book, settings.confidence, weights, own.loss_unit)

    result = measure(holdings.book)
    parts, risk = result.contributions, result.risk
    by_exposure = [c.by_exposure(holdings.exposures) for c in parts]
    quantiles = result.quantiles(quantile_levels(settings))
    notes = [
        summary(
            "creditrisk_plus.volatility_ratio",
            "obligors with no pd_volatility",
            np.isnan(rows["pd_volatility"].to_numpy()),
            holdings.ead,
            f"take {own.volatility_ratio:g} times their PD",
        ),
        fallbacks(
            "portfolio.creditrisk_plus.loss_unit",
            ["every loss"],
            "It is rounded up to whole units, at the same expected loss. The effect is the unit.",
            result.unit,
        ),
        _hedge_note(
            holdings,
            "Protection is lost at the lower of its name's and its seller's PD, name by name.",
        ),
    ]
    most = most_lost(holdings.exposures, random_lgd=False)
    tables = {
        **risk_tables(holdings, settings, risk, parts, by_exposure, quantiles),
        "segment_risk": segment_rows(
            holdings, settings.segments, by_exposure, risk, lambda part: measure(part).risk, most
        ),
        "creditrisk_sectors": pd.DataFrame(
            {"factor": factors.names, "volatility": result.sector_volatility}
        ),
    }
    cause = (
        "CreditRisk+ lets an obligor default more than once, and rounds its loss up to whole "
        "units. Rely on simulation_default."
    )
    notes.append(beyond_the_worst(tables, holdings, most, cause, result.unit))
    tables["fallbacks"] = pd.concat([*holdings.notes, *notes])
    return _of(PortfolioModel.CREDITRISK_PLUS, tables)


def _simulate(holdings: Holdings, inputs: Inputs) -> Frames:
    settings = inputs.settings.portfolio
    simulator = Simulator.of(holdings, inputs)
    holdings, factors = simulator.holdings, simulator.factors
    most = most_lost(holdings.exposures, random_lgd=settings.lgd_volatility > 0)
    with sampling_for(settings) as sampling:
        simulation = simulator.simulate(sampling)
        allocation = portfolio.allocate(simulation)
        parts, risk = allocation.contributions, simulation.risk
        by_exposure = [c.by_exposure(holdings.exposures) for c in parts]
        segments = segment_rows(
            holdings, settings.segments, by_exposure, risk, simulation.standalone_risk, most
        )
    quantiles = simulation.quantiles(quantile_levels(settings))
    tables = {
        **risk_tables(holdings, settings, risk, parts, by_exposure, quantiles),
        **simulation_tables(simulation, allocation, factors.names, settings),
        "segment_risk": segments,
    }
    noise = "That is the error of the simulation. Raise portfolio.scenarios."
    unbounded = "The fitted Pareto tail knows no largest loss. Rely on the simulated figure."
    warnings = (
        beyond_the_worst(tables, holdings, most, noise),
        cross_check_beyond_the_worst(
            "portfolio.confidence", "pareto_tails", tables["pareto_tails"], most, unbounded
        ),
    )
    return {**tables, "fallbacks": pd.concat([*holdings.notes, *warnings])}


def _hedge_note(holdings: Holdings, treatment: str) -> pd.DataFrame:
    _, _, pays = holdings.book.hedges
    subjects = ["hedged obligors"] if len(pays) else []
    treatment += " The effect is what it pays."
    return fallbacks("portfolio.recognise_protection", subjects, treatment, pays.sum())


def _of(model: PortfolioModel, tables: Frames) -> Frames:
    return {name: rows.assign(model=model.value) for name, rows in tables.items()}

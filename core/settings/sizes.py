"""Holds a project's settings, and what a command asks for, to `[limits]`."""

from collections.abc import Iterator
from datetime import date

from ..choices.cycle import CycleFactor
from ..choices.portfolio import PortfolioModel
from ..errors import SettingsError
from ..threads import CORES
from . import Settings

# Roughly, at a stage's peak.
_BYTES_A_PERIODS_LOSS = 24
_BYTES_A_MATRIX_CELL = 300
# No date is further away than this.
_LONGEST_YEARS = 10_000


def too_large(settings: Settings) -> Iterator[tuple[str, str]]:
    """The place of each setting that passes a limit, and the rest of a sentence about it."""
    limits, portfolio, reverse = settings.limits, settings.portfolio, settings.stress.reverse
    buckets = {
        d for d in settings.roll_rates.bucket_days if d < settings.obligors.default_days_past_due
    }
    filtered = settings.cycle.kalman or settings.cycle.factor == CycleFactor.KALMAN
    lists = (
        ("portfolio.confidence", "max_levels", portfolio.confidence),
        ("loss_backtests.confidence", "max_levels", settings.loss_backtests.confidence),
        ("stress.reverse.losses", "max_levels", reverse.losses),
        ("stress.reverse.capital_shares", "max_levels", reverse.capital_shares),
        ("ratings.scale", "max_grades", settings.ratings.scale),
        ("roll_rates.bucket_days", "max_buckets", buckets),
        ("cycle.variables", "max_kalman_variables", settings.cycle.variables if filtered else ()),
    )
    for place, limit, entries in lists:
        if excess := limits.excess(limit, len(entries), "Give fewer"):
            yield place, f"has {len(entries):,} entries, {excess}"
    yield from _simulation(settings)
    horizons, grades = len(settings.ratings.matrix_horizons), len(settings.ratings.scale)
    memory = _BYTES_A_MATRIX_CELL * horizons * grades**2
    if excess := limits.memory_excess(memory, "Give fewer horizons or grades"):
        yield "ratings.matrix_horizons", f"has {horizons:,} entries, whose matrices {excess}"
    lag = settings.schedule.lag_days
    if excess := limits.excess(
        "max_backfill_days", lag, "Give the business days until a date's run"
    ):
        yield "schedule.lag_days", f"is {lag:,}, {excess}"
    years = settings.exposures.maturity_years
    if years > _LONGEST_YEARS and PortfolioModel.SIMULATION_MIGRATION in portfolio.models:
        limit = f"and the limit is {_LONGEST_YEARS:,}. Give it in years."
        yield "exposures.maturity_years", f"is {years:,.15g}, {limit}"


def _simulation(settings: Settings) -> Iterator[tuple[str, str]]:
    limits, portfolio = settings.limits, settings.portfolio
    if not settings.has_correlated_factors:
        return
    scenarios, remedy = portfolio.scenarios, "Use fewer, set portfolio.precision in their place"
    if excess := limits.excess("max_scenarios", scenarios, remedy):
        yield "portfolio.scenarios", f"is {scenarios:,}, {excess}"
    elif excess := limits.memory_excess(
        _BYTES_A_PERIODS_LOSS * scenarios * portfolio.periods, "Use fewer periods or scenarios"
    ):
        yield "portfolio.periods", f"is {portfolio.periods}, so {scenarios:,} scenarios {excess}"


def check_backfill(settings: Settings, span: tuple[date, date] | None, workers: int = 1) -> None:
    """`span` is the range of which every business day is to be run, if there is one."""
    limits, days = settings.limits, (span[1] - span[0]).days if span else 0
    remedy = "Check the years, take only delivered dates"
    if span and (excess := limits.excess("max_backfill_days", days, remedy)):
        raise SettingsError(f"From {span[0]} to {span[1]} is {days:,} days, {excess}")
    remedy = f"Use {limits.max_workers_per_core * CORES:,} or fewer"
    if excess := limits.excess("max_workers_per_core", workers / CORES, remedy):
        raise SettingsError(f"{workers:,} workers are {workers / CORES:,.4g} a core, {excess}")

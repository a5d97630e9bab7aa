"""Exposure profiles, their averages and the price of default, in one pass over the dates."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.day_count import DAYS_A_YEAR
from ...core.progress import counting, tally
from ..arrays import Floats, Ints
from ..checks import require
from .adjustments import Credit, WrongWay
from .book import Book
from .estimates import Estimate, mean_of, quantile_of, running_maximum
from .grid import exposure_days, first_year_weights, path_days, stretches
from .paths import Economy, Paths, simulate_paths
from .shares import BATCHES, Shares, Split
from .valuation import Valuer

# Sets are taken a few at a time, so that an array of sets by paths has about this many cells.
_CELLS = 160_000


@dataclass(frozen=True)
class Sampling:
    paths: int
    seed: int
    dates_in_first_year: int
    peak_confidence: float

    def __post_init__(self) -> None:
        require(self.paths % BATCHES == 0, self.paths, "The path count", f"a multiple of {BATCHES}")


@dataclass(frozen=True, eq=False)
class Exposures:
    """The results for some of a book's `sets` and their `trades`, each under its published name."""

    sets: Ints
    trades: Ints
    days: Ints
    profiles: dict[str, Estimate]
    """(sets, days). Days from a set's maturity on are no part of its profile."""
    figures: dict[str, Estimate]
    """(sets,)."""
    shares: dict[str, Estimate]
    """(trades,)."""


def simulate_exposures(
    book: Book, economy: Economy, sampling: Sampling, bank: Credit | None = None
) -> Iterator[Exposures]:
    """Every set of the book, a few at a time. DVA needs the `bank`'s own credit, in one row."""
    with tally(len(book.lag_days), "netting sets") as advance:
        for sets, trades, alike, days, wanted in _by_lag(book, sampling):
            paths = simulate_paths(economy, days, sampling.paths, sampling.seed, wanted)
            parts = min(len(sets), len(sets) * sampling.paths // _CELLS + 1)
            for rows in np.array_split(np.arange(len(sets)), parts):
                own, part = alike.take(rows)
                yield Exposures(sets[rows], trades[own], *_measure(part, paths, sampling, bank))
                advance(len(rows))
            del paths  # Before the next are drawn.


def bytes_of_paths(book: Book, sampling: Sampling) -> int:
    """The most that are held at once: two states a currency, and the discounts twice."""
    sizes = [len(days) * (len({0, *wanted}) + 1) for *_, days, wanted in _by_lag(book, sampling)]
    return 16 * sampling.paths * max(sizes, default=0)


def _by_lag(book: Book, sampling: Sampling) -> Iterator[tuple[Ints, Ints, Book, Ints, list[int]]]:
    """Sets that share paths, their trades, their book, and the paths' days and currencies."""
    for lag in map(int, np.unique(book.lag_days)):
        sets = np.flatnonzero(book.lag_days == lag)
        sets = sets[np.argsort(book.maturity_days[sets], kind="stable")]
        trades, alike = book.take(sets)
        days = path_days(alike.maturity_days[-1], sampling.dates_in_first_year, lag)
        wanted = np.union1d(alike.flows.known.currency, alike.flows.deposits.currency)
        yield sets, trades, alike, days, wanted.tolist()


def _close_outs(
    book: Book, paths: Paths, days: Ints
) -> Iterator[tuple[Floats, Floats, Floats, Split]]:
    """On each day: the value, the exposure, the negative exposure, and the exposure by trade.

    Neither margin nor the trades' payments move during the margin period of risk.
    """
    valuer, terms, lag = Valuer(book.flows, paths), book.agreements, book.lag_days[0]
    sets, balance, call = len(book.lag_days), terms.variation_margin[:, None], None
    for day in counting(days, "dates"):
        last_call = max(day - lag, 0)
        now = valuer.at(day, unpaid_after=last_call)
        values = now.of_groups(book.netting_set, sets)
        if lag and (last_call > 0 or call is None):
            then = valuer.at(last_call)
            called = then.of_groups(book.netting_set, sets)
            call = then, called, terms.margin_due(called)
            if last_call > 0:
                balance = terms.after_call(balance, call[2])
        exposure, negative = terms.exposures(values, balance)
        yield values, exposure, negative, Split(exposure, values, now, call)


def _measure(
    book: Book, paths: Paths, sampling: Sampling, bank: Credit | None
) -> tuple[Ints, dict[str, Estimate], dict[str, Estimate], dict[str, Estimate]]:
    days = exposure_days(book.maturity_days.max(), sampling.dates_in_first_year)
    edges = stretches(days, book.maturity_days)
    in_year, prices = first_year_weights(edges), _prices(book.counterparties, bank, edges, days)
    wrong_way = WrongWay(book.wrong_way, sampling.paths)
    shares = {name: Shares(book.netting_set, book.size, sampling.paths) for name in ("epe", "cva")}
    shape = len(book.lag_days), sampling.paths
    totals: dict[str, Floats] = defaultdict(lambda: np.zeros(shape))
    dated: dict[str, list[Estimate]] = defaultdict(list)
    highest, at_highest = np.zeros(shape[0]), np.zeros(shape)

    for date, (values, exposure, negative, split) in enumerate(_close_outs(book, paths, days)):
        discount = paths.discounts[np.searchsorted(paths.days, days[date])]
        discounted = discount * exposure
        if date == 0:
            totals["value"], totals["current_exposure"] = values, exposure
        dated["expected_exposure"].append(expected := mean_of(exposure))
        dated["discounted_exposure"].append(mean_of(discounted))
        dated["negative_exposure"].append(mean_of(negative))
        dated["peak_exposure"].append(quantile_of(exposure, sampling.peak_confidence))
        if (weight := in_year[:, date, None]).any():
            higher = expected.value > highest
            highest[higher], at_highest[higher] = expected.value[higher], exposure[higher]
            totals["epe"] += weight * exposure
            totals["effective_epe"] += weight * at_highest
            shares["epe"].add(split, weight)
        price = {name: weights[:, date, None] for name, weights in prices.items()}
        given_default, lost = wrong_way.weigh(values, discounted)
        totals["cva"] += price["cva"] * lost
        totals["independent_cva"] += price["cva"] * discounted
        totals["cva_spread_sensitivity"] += price["sensitivity"] * lost
        shares["cva"].add(split, price["cva"] * discount * given_default)
        if bank is not None:
            owed = discount * negative
            totals["dva"] += price["dva"] * owed
            totals["bilateral_cva"] += price["first_cva"] * lost - price["first_dva"] * owed

    alive = days < book.maturity_days[:, None]
    profiles = {name: Estimate(*np.stack(each, axis=-1) * alive) for name, each in dated.items()}
    profiles["effective_exposure"] = running_maximum(profiles["expected_exposure"])
    figures = {name: mean_of(total) for name, total in totals.items()}
    peaks = running_maximum(profiles["peak_exposure"])
    figures["peak_exposure"] = Estimate(peaks.value[:, -1], peaks.std_error[:, -1])
    return days, profiles, figures, {name: each.estimate() for name, each in shares.items()}


def _prices(parties: Credit, bank: Credit | None, edges: Floats, days: Ints) -> dict[str, Floats]:
    """(sets, dates): what a unit of discounted exposure adds to each adjustment."""
    cva = parties.loss_weights(edges)
    prices = {"cva": cva, "sensitivity": parties.widened(1).loss_weights(edges) - cva}
    if bank is None:
        return prices
    bank = bank.take(np.zeros(len(edges), np.int64))
    # Trades with a party in default are closed out now, before the bank can fail.
    still_open = np.isfinite(parties.curves.hazard(0))[:, None]
    return prices | {
        "dva": still_open * bank.loss_weights(edges),
        "first_cva": parties.first_loss_weights(edges, days / DAYS_A_YEAR, bank),
        "first_dva": still_open * bank.first_loss_weights(edges, days / DAYS_A_YEAR, parties),
    }

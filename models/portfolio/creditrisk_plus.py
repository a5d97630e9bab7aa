"""CreditRisk+ (Credit Suisse Financial Products, 1997): Poisson defaults in gamma sectors.

The generating function is inverted by Fourier transform. Panjer's recursion starts from the chance
of no loss, which underflows in a large book; the transform has no such start.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.fft import irfft, rfft
from numpy.typing import NDArray
from scipy.fft import next_fast_len
from scipy.sparse import csc_array
from scipy.special import log1p

from ...core.errors import ModelError
from ...core.progress import counting
from ..arrays import Floats, Ints
from ..checks import require
from .book import Book
from .contributions import Contributions, capital_contributions, totals
from .measures import Figure, LossDistribution, Measure, RiskMeasures, checked_levels
from .outcomes import outcomes_of

_NEGLECTED = 1e-12
_POINTS = 1 << 15
_MOST_POINTS = 1 << 22
_MOST_VOLATILITY = 1e12
_LEAST_UNIT = 1e-100


@dataclass(frozen=True)
class CreditRiskPlus:
    """`probability[n]` is the chance of losing n times `unit`."""

    unit: float
    probability: Floats
    sector_volatility: Floats
    contributions: tuple[Contributions, ...]

    @property
    def risk(self) -> RiskMeasures:
        return totals(self.contributions)

    def quantiles(self, levels: Sequence[float]) -> list[Figure]:
        law = _law(self.probability, self.unit)
        return [Figure(Measure.VAR, level, law.var(level)) for level in checked_levels(levels)]


def creditrisk_plus(
    book: Book, levels: Sequence[float], sector_weights: Floats, unit: float | None = None
) -> CreditRiskPlus:
    """The loss distribution, its measures and their exact contributions (Tasche, 2004).

    `sector_weights` is (mixes, sectors), and `Book.factor` picks a row. What a row leaves of 1 is
    specific risk. A sector's volatility is its members' summed `pd_volatility` over their summed
    PD. Each loss is rounded up to whole units, and its PD scaled to keep the expected loss. The
    default `unit` is small enough for that not to matter.

    Protection is lost at the lower of its two parties' PDs.
    """
    levels = checked_levels(levels)
    _check(book, levels, sector_weights, unit)
    pd_volatility = np.zeros(len(book)) if book.pd_volatility is None else book.pd_volatility
    weights = csc_array(sector_weights)
    summed_pd, summed_volatility = (
        weights.T @ np.bincount(book.factors, column, len(sector_weights))
        for column in (book.pd, pd_volatility)
    )
    volatility = np.divide(summed_volatility, summed_pd, out=0 * summed_pd, where=summed_pd > 0)

    require(
        volatility <= _MOST_VOLATILITY,
        volatility,
        "A sector's pd_volatility over its PD",
        f"at most {_MOST_VOLATILITY:g}",
    )

    book, owner = _without_protection(book)
    outcomes = outcomes_of(book)
    costly = np.flatnonzero(outcomes.loss > 0)
    name = outcomes.name[costly]
    specific = np.maximum(1 - sector_weights.sum(axis=1, keepdims=True), 0)
    all_weights = csc_array(np.hstack([sector_weights, specific])).tocsr()
    events = _Events(
        # A pool's loans are each too small to count.
        loss=np.where(outcomes.pooled[name], 0, outcomes.loss[costly]),
        expected_loss=(outcomes.probability * outcomes.loss)[costly],
        weights=csc_array(all_weights[book.factors[outcomes.leader][name]]),
        variance=np.append(volatility**2, 0),
    )
    lattice = _Lattice.of(events, unit)

    def by_obligor(
        measure: Measure, level: float | None, per_expected_loss: Floats
    ) -> Contributions:
        rate = np.zeros(len(outcomes.name))
        rate[costly] = outcomes.probability[costly] * per_expected_loss
        loss = book.states()[1]
        value = np.sum(loss * (outcomes.covers @ rate).reshape(loss.shape), axis=1)
        return Contributions(measure, level, np.bincount(owner, value).astype(float))

    expected = np.bincount(owner, book.pd * book.default_loss).astype(float)
    mean = Contributions(Measure.EXPECTED_LOSS, None, expected)
    covariance = events.covariance(lattice.size.astype(float) * lattice.unit)
    std_dev = math.sqrt(np.sum(events.expected_loss * covariance))
    parts = [mean, by_obligor(Measure.STD_DEV, None, covariance / (std_dev or np.inf))]
    for level, at_var, in_es in zip(levels, *lattice.tail_rates(levels), strict=True):
        var = by_obligor(Measure.VAR, level, at_var)
        parts += [var, by_obligor(Measure.ES, level, in_es), capital_contributions(var, mean)]
    return CreditRiskPlus(lattice.unit, lattice.probability, volatility, tuple(parts))


def _without_protection(book: Book) -> tuple[Book, Ints]:
    """A book with each hedged amount as one more member of its obligor's group, and whose each is.

    No Poisson event can depend on another. So the amount is lost with its obligor at the lower of
    the two parties' PDs, which is the most that a double default can have.
    """
    own = np.arange(len(book))
    if book.protection is None:
        return book, own
    hedged, seller, pays = book.hedges
    owner, outcomes = np.append(own, hedged), outcomes_of(book)
    split = Book(
        pd=np.minimum(book.pd[owner], book.pd[np.append(own, seller)]),
        default_loss=np.append(book.uncovered_loss, pays),
        asset_correlation=book.asset_correlation[owner],
        factor=book.factors[outcomes.leader[outcomes.name_of[owner]]],
        group=owner if book.group is None else book.group[owner],
        pooled=None if book.pooled is None else book.pooled[owner],
    )
    return split, owner


@dataclass(frozen=True)
class _Events:
    """Poisson events with their `weights` on each sector. The last sector is the specific one."""

    loss: Floats
    expected_loss: Floats
    weights: csc_array
    variance: Floats

    def covariance(self, loss: Floats) -> Floats:
        """Of each event's loss with the total, for each unit of its expected loss."""
        return loss + self.weights @ (self.variance * (self.weights.T @ self.expected_loss))

    def sectors(self) -> Iterator[tuple[Ints, Floats, float]]:
        """Each sector's events, their weights, and its variance."""
        for sector, variance in enumerate(self.variance):
            members = slice(self.weights.indptr[sector], self.weights.indptr[sector + 1])
            if members.stop > members.start:
                events, weights = self.weights.indices[members], self.weights.data[members]
                yield events.astype(np.int64), weights.astype(float), float(variance)

    def reach(self, loss: Floats) -> float:
        """A total that is exceeded with negligible probability, by Chernoff's bound."""
        best, tilt = math.inf, 50 / loss.max()
        while True:
            growth = self.weights.T @ (self.expected_loss / loss * np.expm1(tilt * loss))
            if np.all(self.variance * growth < 1):
                sectors = zip(growth, self.variance, strict=True)
                cumulant = sum(float(_log_generating(*sector)) for sector in sectors)
                bound = (cumulant - math.log(_NEGLECTED)) / tilt
                if bound > best:
                    return best
                best = bound
            tilt /= 1.5


@dataclass(frozen=True)
class _Lattice:
    """The events with whole numbers of units as their sizes, and the law of their total."""

    events: _Events
    unit: float
    size: Ints
    transform: NDArray[np.complex128]
    probability: Floats

    @classmethod
    def of(cls, events: _Events, unit: float | None) -> "_Lattice":
        if not len(events.loss):
            return cls(events, unit or 1.0, np.zeros(0, int), np.ones(2, complex), np.eye(2)[0])
        unit = unit or _fine_unit(events)
        rounded = np.maximum(np.ceil(events.loss / unit - 1e-9), 1)
        farthest = max(events.reach(rounded * unit), float(rounded.max()) * unit)
        if farthest > 2 * _MOST_POINTS * unit:
            raise ModelError(
                f"A loss unit of {unit:g} needs a grid of {farthest / unit:.3g} points, and the "
                f"limit is {2 * _MOST_POINTS:,}. Use {farthest / _MOST_POINTS:.2g} or more, or "
                "leave the unit unset."
            )
        size = rounded.astype(np.int64)
        reach = max(farthest / unit, size.max())
        points = 2 * cast(int, next_fast_len(int(reach) // 2 + 1, real=True))
        growths = _growths(events, size, unit, points)
        transform = np.exp(sum(_log_generating(growth, v) for growth, _, _, v in growths))
        return cls(events, unit, size, transform, irfft(transform, points))

    def tail_rates(self, levels: Sequence[float]) -> tuple[Floats, Floats]:
        """(levels, events) how many times more often each event occurs at VaR, and within ES.

        Given an event, its sector's gamma shape is one higher and the rest of the loss is that
        much smaller.
        """
        law, points = _law(self.probability, self.unit), len(self.probability)
        at_var, in_es = np.zeros((2, len(levels), len(self.size)))
        for growth, members, weights, variance in _growths(
            self.events, self.size, self.unit, points
        ):
            given = np.append(0, irfft(self.transform / (1 - variance * growth), points))
            beyond = np.append(np.cumsum(given[:0:-1])[::-1], 0)
            for row, level in enumerate(levels):
                var = round(law.var(level) / self.unit)
                rest = np.maximum(var - self.size[members] + 1, 0)
                atom = np.maximum(given[rest], 0) / self.probability[var]
                atom_in_es = 1 - level - self.probability[var + 1 :].sum()
                at_var[row, members] += weights * atom
                in_es[row, members] += weights * (beyond[rest] + atom * atom_in_es) / (1 - level)
        return at_var, in_es


def _growths(
    events: _Events, size: Ints, unit: float, points: int
) -> Iterator[tuple[NDArray[np.complex128], Ints, Floats, float]]:
    """For each sector, the sum of rate (z^size - 1) over its events, at the roots of unity z."""
    rate = events.expected_loss / (size * unit)
    for members, weights, variance in counting(events.sectors(), "sectors"):
        transform = rfft(np.bincount(size[members], weights * rate[members], points))
        yield transform - transform[0], members, weights, variance


def _log_generating(growth: Any, variance: float) -> Any:
    return -log1p(-variance * growth) / variance if variance > 1e-12 else growth


def _fine_unit(events: _Events) -> float:
    """Rounding adds at most unit times expected loss to the variance: keep that to a thousandth."""
    mean = events.expected_loss.sum()
    variance = np.sum(events.expected_loss * events.covariance(events.loss))
    reach = max(events.reach(np.maximum(events.loss, mean / _MOST_POINTS)), events.loss.max())
    return float(np.clip(1e-3 * variance / mean, reach / _MOST_POINTS, reach / _POINTS))


def _law(probability: Floats, unit: float) -> LossDistribution:
    return LossDistribution.of(
        unit * np.arange(len(probability), dtype=float), np.maximum(probability, 0)
    )


def _check(book: Book, levels: Sequence[float], weights: Floats, unit: float | None) -> None:
    if book.grade_loss is not None:
        raise ModelError("CreditRisk+ has no migration. Give it a book without grades.")
    require(weights >= 0, weights, "A sector weight", "0 or more")
    total = weights.sum(axis=1)
    require(total <= 1 + 1e-9, total, "The sum of sector weights", "1 or less")
    known = (book.factors >= 0) & (book.factors < len(weights))
    require(known, book.factors, "factor", f"one of the {len(weights)} rows of sector weights")
    if unit is not None and not unit > _LEAST_UNIT:
        raise ModelError(f"The loss unit is {unit}. Give a positive amount, above {_LEAST_UNIT}.")
    if levels and 1 - levels[-1] < 1e4 * _NEGLECTED:
        raise ModelError(
            f"Confidence {levels[-1]} is beyond CreditRisk+'s grid. Use 0.9999999 or less."
        )

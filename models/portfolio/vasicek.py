"""The asymptotic single-factor model (Vasicek, 2002), for obligors that differ."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtri, roots_legendre

from ..arrays import Floats
from ..one_factor import conditional_pd
from .book import Book
from .contributions import Contributions, capital_contributions, totals
from .factors import FactorModel
from .measures import Figure, Measure, RiskMeasures, checked_levels

_FAR = 10.0
_AT_ONCE = 16


def vasicek(book: Book, levels: Sequence[float]) -> RiskMeasures:
    """Risk of the book if it were infinitely fine-grained and had one factor."""
    return totals(vasicek_contributions(book, levels))


def vasicek_quantiles(book: Book, levels: Sequence[float]) -> list[Figure]:
    levels = checked_levels(levels)
    losses = _losses_given(book, -ndtri(levels))
    return [
        Figure(Measure.VAR, q, float(loss.sum())) for q, loss in zip(levels, losses, strict=True)
    ]


def vasicek_contributions(book: Book, levels: Sequence[float]) -> tuple[Contributions, ...]:
    """The loss is its mean given the factor, so VaR is that mean at the factor's quantile."""
    mean = Contributions(Measure.EXPECTED_LOSS, None, _expected_losses(book))
    covariance = np.zeros(len(book))
    for weight, losses in _below(book, _FAR):
        deviation = losses - mean.value
        covariance += weight * deviation * deviation.sum()
    std_dev = math.sqrt(max(covariance.sum(), 0))
    parts = [mean, Contributions(Measure.STD_DEV, None, covariance / (std_dev or np.inf))]

    for level in checked_levels(levels):
        downturn = float(-ndtri(level))
        var = Contributions(Measure.VAR, level, next(_losses_given(book, np.array([downturn]))))
        es = var.value.copy()
        for weight, losses in _below(book, downturn):
            es += weight * (losses - var.value) / (1 - level)
        parts += [var, Contributions(Measure.ES, level, es), capital_contributions(var, mean)]
    return tuple(parts)


def _expected_losses(book: Book) -> Floats:
    (hedged, seller, pays), own = book.hedges, book.asset_correlation
    correlation = np.sqrt(own[hedged] * own[seller])
    joint = FactorModel().joint_probability(book.pd[hedged], book.pd[seller], correlation)
    return book.uncovered_loss * book.pd + np.bincount(hedged, pays * joint, len(book))


def _losses_given(book: Book, factors: Floats) -> Iterator[Floats]:
    """Each obligor's mean loss at each value of the factor in turn."""
    for start in range(0, len(factors), _AT_ONCE):
        some = factors[start : start + _AT_ONCE, None]
        pds = conditional_pd(book.pd, book.asset_correlation, some)
        losses = book.default_loss * pds
        yield from losses * book.protection.unpaid(pds) if book.protection else losses


def _below(book: Book, limit: float) -> Iterator[tuple[float, Floats]]:
    """Weights and losses for a quadrature up to `limit`, fine enough for the steepest PD."""
    width = 1.5 * math.sqrt(1 - book.asset_correlation.max(initial=0))
    edges = np.linspace(-_FAR, limit, math.ceil((limit + _FAR) / width) + 1)
    half = (edges[1] - edges[0]) / 2
    points, weights = roots_legendre(8)
    nodes = edges[:-1, None] + half * (1 + points)
    density = np.exp(-(nodes**2) / 2) / math.sqrt(2 * math.pi)
    return zip((half * weights * density).ravel(), _losses_given(book, nodes.ravel()), strict=True)

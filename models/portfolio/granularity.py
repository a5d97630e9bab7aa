"""What single names add to Vasicek's figures: the granularity adjustment.

The second-order term of Martin and Wilde (2002) for VaR, and of Gordy (2003) for ES. It is an
expansion about the fine-grained book, and overshoots where a few names make the tail.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from ..one_factor import conditional_pd
from .book import Book
from .claims import claims_of
from .measures import Figure, Measure, checked_levels
from .outcomes import outcomes_of
from .random_lgd import RandomLgd

_STEP = 1e-3


def granularity_adjustment(
    book: Book, levels: Sequence[float], lgd: RandomLgd | None = None
) -> list[Figure]:
    """The amounts to add to VaR and ES. There are none where the factor does not move the loss."""
    outcomes = outcomes_of(book)
    correlation = book.asset_correlation[outcomes.leader][outcomes.name]
    loss, lumpy = outcomes.loss, ~outcomes.pooled
    lgd_variance = (lgd or RandomLgd()).relative_variance(outcomes.lgd)
    square, claims = loss**2 * (1 + lgd_variance), claims_of(book, outcomes)

    def moments(factor: float) -> tuple[float, float]:
        chance = conditional_pd(outcomes.cumulative, correlation, factor)
        chance -= conditional_pd(outcomes.below, correlation, factor)
        mean = np.bincount(outcomes.name, chance * loss)
        variance = np.bincount(outcomes.name, chance * square) - mean**2
        added = claims.moments(chance, lgd_variance) if claims else (0, 0)
        return float(mean.sum()) + added[0], float(variance[lumpy].sum()) + added[1]

    figures = []
    for level in checked_levels(levels):
        factor = float(-ndtri(level))
        means, variances = np.transpose([moments(factor + step) for step in (-_STEP, 0, _STEP)])
        slope, bend = (means[2] - means[0]) / (2 * _STEP), np.diff(means, 2)[0] / _STEP**2
        if -slope <= 1e-9 * means[1]:
            continue
        variance, variance_slope = variances[1], (variances[2] - variances[0]) / (2 * _STEP)
        density = math.exp(-(factor**2) / 2) / math.sqrt(2 * math.pi)
        var = (variance * (factor + bend / slope) - variance_slope) / (2 * slope)
        es = -density * variance / (2 * slope * (1 - level))
        figures += [Figure(Measure.VAR, level, float(var)), Figure(Measure.ES, level, float(es))]
    return figures

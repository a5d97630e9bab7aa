"""Swaps that pay the loss on the k-th name to default, for the whole notional, and then end."""

import numpy as np
from scipy.special import ndtri

from ...core.progress import counting
from ..arrays import Bools, Floats
from ..checks import require
from ..one_factor import conditional_pd
from .basket import Basket
from .recursion import expected_payoffs, factor_nodes
from .swaps import Swaps
from .tranches import BasketPrice


def price_kth_to_default(
    basket: Basket, swap: Swaps, kth: int, correlation: float, *, jumps: bool = False
) -> BasketPrice:
    """Names in default count towards `kth`. If they reach it, their mean loss is due."""
    names, losses = len(basket.recovery), 1 - basket.recovery
    require(1 <= kth <= names, kth, "kth", f"from 1 to the basket's {names} names")
    horizons = swap.horizons(basket.steps_a_year)
    triggered = basket.at_least(kth, correlation, horizons, jumps=jumps)
    paid = losses[0] * triggered
    if np.ptp(losses) > 0:
        jumped = np.eye(names + 1, names, -1, dtype=bool)[: len(triggered)]
        sizes = [
            _losses_paid(basket, kth, correlation, horizons, name)
            for name in counting(jumped, "jumps to default")
        ]
        paid = np.cumsum(np.diff(triggered, prepend=0) * sizes, axis=1)
    return BasketPrice(swap.on_basket(horizons, paid, triggered, losses.max()), paid[0])


def _losses_paid(
    basket: Basket, kth: int, correlation: float, horizons: Floats, jumped: Bools
) -> Floats:
    """The mean loss on the k-th name, if it falls in the step that ends at each horizon."""
    losses, failed = 1 - basket.recovery, basket.failed
    at_once = failed if failed.sum() >= kth else jumped
    now = losses[at_once].mean() if at_once.any() else losses.mean()
    curves, middles = basket.curves, (horizons[1:] + horizons[:-1]) / 2
    pds = np.where(jumped[:, None], 1, curves.cumulative_pd(middles))
    chances = np.column_stack([_after_others(marginal, kth - 1, correlation) for marginal in pds.T])
    chances *= np.diff(curves.cumulative_pd(horizons)) * ~jumped[:, None]
    total = chances.sum(axis=0)
    means = (losses[:, None] * chances).sum(axis=0) / np.where(total > 0, total, 1)
    return np.append(now, np.where(total > 0, means, losses.mean()))


def _after_others(pds: Floats, count: int, correlation: float) -> Floats:
    """For each name, given that it defaults just now: the probability that `count` others have."""
    nodes, weights = factor_nodes(correlation, len(pds))
    given = conditional_pd(pds, correlation, nodes[:, None])
    exactly = np.eye(count + 1)[count]
    ones = np.ones(len(pds), np.int64)
    _, _, others = expected_payoffs(given, ones, np.zeros(len(pds)), exactly, True)
    # The factor's density given that the name's asset value is at its threshold.
    thresholds = np.where((pds > 0) & (pds < 1), ndtri(pds), 0)
    own = (thresholds - np.sqrt(correlation) * nodes[:, None]) ** 2 / (1 - correlation)
    density = weights[:, None] * np.exp((thresholds**2 - own) / 2) / np.sqrt(1 - correlation)
    return (density * others).sum(axis=0)

"""Reverse stress: the likeliest move of the factors at which the book's mean loss reaches a sum.

A point has one standard normal for each independent driver of the factors, and a last one for the
scale of a t copula. The likeliest point is the nearest to the origin: the design point of Hasofer
and Lind (1974).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import ndtr

from ...core.progress import counting
from ..arrays import Floats, Ints
from ..one_factor import conditional_pd
from ..portfolio import Book, FactorModel, RandomLgd
from ..portfolio.lanes import TABLE_GRID
from ..portfolio.outcomes import outcomes_of

FARTHEST = 10.0
_MOST_STARTS = 8
_STEP = 1e-4
_TINY = 1e-300


@dataclass(frozen=True)
class MeanLoss:
    """The mean default loss of each obligor, given the factors.

    `lgd_tables[lgd_table]` is an obligor's LGD over its mean, by minus its factor. `default_loss`
    is net of protection: `pays` more is lost if `hedged` and `seller` both default.
    """

    model: FactorModel
    mix: Ints
    threshold: Floats
    correlation: Floats
    default_loss: Floats
    lgd_table: Ints
    lgd_tables: Floats
    hedged: Ints
    seller: Ints
    pays: Floats

    @classmethod
    def of(cls, book: Book, model: FactorModel, lgd: RandomLgd | None = None) -> Self:
        """As in the simulation, a group takes its largest member's factor and correlation."""
        outcomes = outcomes_of(book)
        leader = outcomes.leader[outcomes.name_of]
        table, tables = np.zeros(len(book), np.int64), np.ones((1, len(TABLE_GRID)))
        if lgd and lgd.is_tied and book.lgd is not None:
            table, (_, tables) = lgd.multipliers(book.lgd)
        threshold = model.threshold(book.pd).clip(-1e150, 1e150)
        mix, correlation = book.factors[leader], book.asset_correlation[leader]
        return cls(
            model, mix, threshold, correlation, book.uncovered_loss, table, tables, *book.hedges
        )

    @cached_property
    def loadings(self) -> Floats:
        """(mixes, drivers) each mix of factors, as a combination of the drivers."""
        return np.einsum("mf,fk->mk", self.model.mixes, self.model.root)

    def factors(self, point: Floats) -> Floats:
        """The move of each factor, in standard deviations."""
        return self.model.root @ point[:-1]

    def pds(self, point: Floats) -> Floats:
        return self._pds(self.loadings @ point[:-1], point[-1])

    def lgd_multiples(self, point: Floats) -> Floats:
        return self._lgd_multiples(self.loadings @ point[:-1])

    def total(self, point: Floats) -> float:
        pds, multiples = self.pds(point), self.lgd_multiples(point)
        by_mix = np.bincount(self.mix, self.default_loss * pds * multiples, len(self.loadings))
        claims = self.pays * pds[self.hedged] * multiples[self.hedged]
        return float(by_mix.sum() + np.sum(claims * pds[self.seller]))

    def gradient(self, point: Floats) -> Floats:
        """Each obligor feels one mix, so one step of them all gives every mix's slope.

        By the product rule, each party to a hedge takes its step with the other held still.
        """
        mixes, scale = self.loadings @ point[:-1], point[-1]
        as_name, as_seller = self.default_loss, np.zeros(len(self.mix))
        if len(self.pays):
            pds, multiples = self.pds(point), self.lgd_multiples(point)
            as_name = as_name + np.bincount(self.hedged, self.pays * pds[self.seller], len(pds))
            claims = self.pays * (pds * multiples)[self.hedged]
            as_seller = np.bincount(self.seller, claims, len(pds))

        def moved(mixes: Floats, scale: float) -> Floats:
            pds = self._pds(mixes, scale)
            losses = as_name * pds * self._lgd_multiples(mixes) + as_seller * pds
            return np.bincount(self.mix, losses, len(mixes)).astype(float)

        by_mix = moved(mixes + _STEP, scale) - moved(mixes - _STEP, scale)
        by_scale = 0.0
        if self.model.degrees_of_freedom is not None:
            above, below = (moved(mixes, scale + step) for step in (_STEP, -_STEP))
            by_scale = np.sum(above - below)
        return np.append(by_mix @ self.loadings, by_scale) / (2 * _STEP)

    def coarse(self) -> Self:
        """With similar obligors merged, to search on."""
        depth = np.rint(16 * np.arcsinh(self.threshold).clip(-20, 20)).astype(np.int64) + 320
        traits = self.mix, depth, (50 * self.correlation).astype(np.int64), self.lgd_table
        shape = len(self.loadings), 641, 50, len(self.lgd_tables)
        _, first, cell = np.unique(
            np.ravel_multi_index(traits, shape), return_index=True, return_inverse=True
        )
        return replace(
            self,
            mix=self.mix[first],
            threshold=self.threshold[first],
            correlation=self.correlation[first],
            default_loss=np.bincount(cell, self.default_loss).astype(float),
            lgd_table=self.lgd_table[first],
            hedged=cell[self.hedged],
            seller=cell[self.seller],
        )

    def _pds(self, mixes: Floats, scale: float) -> Floats:
        pd = ndtr(self.threshold * self.model.scale(np.array([scale])))
        return conditional_pd(pd, self.correlation, mixes[self.mix])

    def _lgd_multiples(self, mixes: Floats) -> Floats:
        by_table = np.array([np.interp(-mixes, TABLE_GRID, table) for table in self.lgd_tables])
        return by_table[self.lgd_table, self.mix]


def likeliest_point(book: MeanLoss, loss: float) -> Floats | None:
    """The nearest point with a mean loss of `loss` or more; None if none is within `FARTHEST`.

    A book with several concentrations has a local answer in each, so the search starts from a
    fall in all factors together, and from a fall in each of those with most at stake.
    """
    origin = np.zeros(book.loadings.shape[1] + 1)
    if book.total(origin) >= loss:
        return origin
    coarse = book.coarse()
    parties = coarse.mix[np.r_[: len(coarse.mix), coarse.hedged, coarse.seller]]
    amounts = np.r_[coarse.default_loss, coarse.pays, coarse.pays]
    at_stake = np.bincount(parties, amounts, len(coarse.loadings))
    largest = np.argsort(-at_stake, kind="stable")[:_MOST_STARTS]
    together = [coarse.gradient(origin), np.append(-at_stake @ coarse.loadings, 0)]
    starts = [*together, *np.pad(-coarse.loadings[largest], [(0, 0), (0, 1)])]
    descents = (_descend(coarse, loss, start) for start in counting(starts, "searches"))
    found = [point for point in descents if point is not None]
    return _descend(book, loss, min(found, key=np.linalg.norm)) if found else None


def _descend(book: MeanLoss, loss: float, direction: Floats) -> Floats | None:
    """The nearest point with this loss that a local search from this direction finds."""
    if not np.linalg.norm(direction) > 0:
        return None
    on_ray = _along(book, loss, direction)
    search: Any = minimize(
        lambda point: point @ point / 2,
        3 * direction / np.linalg.norm(direction) if on_ray is None else on_ray,
        jac=lambda point: point,
        method="SLSQP",
        bounds=[(-FARTHEST, FARTHEST)] * len(direction),
        constraints={
            "type": "ineq",
            "fun": lambda point: np.log(book.total(point) / loss + _TINY),
            "jac": lambda point: book.gradient(point) / (book.total(point) + _TINY),
        },
        options={"ftol": 1e-10, "maxiter": 60},
    )
    # Whether or not the search converged, a point is kept only if it gives the loss.
    found = [point for point in (on_ray, _along(book, loss, search.x)) if point is not None]
    return min(found, key=np.linalg.norm, default=None)


def _along(book: MeanLoss, loss: float, direction: Floats) -> Floats | None:
    if not (length := np.linalg.norm(direction)) > 0:
        return None
    unit = direction / length
    if book.total(0 * unit) >= loss:
        return 1e-6 * unit
    # Where factors move apart, the loss need not rise all the way out.
    for far in np.linspace(0, FARTHEST, 5)[1:]:
        if book.total(far * unit) > loss:
            near = far - FARTHEST / 4
            return unit * np.asarray(brentq(lambda r: book.total(r * unit) - loss, near, far))
    return None

"""A small hedged book by enumeration and quadrature, sharing no code with the models."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy import stats

from lossbook.models.portfolio import Protection

from .exact_losses import Exact, book_of


def hedged(book, *hedges):
    """Each hedge is an obligor, a seller and a share."""
    return replace(book, protection=Protection(*map(np.array, zip(*hedges, strict=True))))


class ExactHedges(Exact):
    """Every joint state of single `names`, and each number of defaults in a `crowd` of alike ones.

    All share one factor. `parts` has a row for each name, and one for a member of the crowd.
    """

    def __init__(self, names, crowd, hedges, degrees_of_freedom=None):
        self.names, self.crowd = names, crowd
        self.book = hedged(book_of([*names, crowd]), *hedges)
        counts = [*(len(name.loss) for name in names), crowd.count + 1]
        self.states = np.array(list(product(*map(range, counts)))).T
        own = [np.take(name.loss, state) for name, state in zip(names, self.states, strict=False)]
        self.own = np.array([*own, crowd.loss[0] * self.states[-1]], float)
        for obligor, seller, share in hedges:
            paid = (self.states[obligor] == 0) & (self.states[seller] != 0)
            self.own[obligor] -= share * names[obligor].loss[0] * paid

        law, scales, chances = stats.norm(), np.ones(1), np.ones(1)
        if degrees_of_freedom:
            law, squares = stats.t(degrees_of_freedom), np.exp(np.arange(-10, 4, 0.25))
            scales = np.sqrt(squares / degrees_of_freedom)
            chances = stats.chi2.pdf(squares, degrees_of_freedom) * squares
        grid = np.linspace(-8, 8, 81)
        chance = sum(
            weight * stats.norm.pdf(grid) @ self.given(grid, law, scale)
            for scale, weight in zip(scales, chances, strict=True)
        )
        chance /= chance.sum()
        self.losses, total = np.unique(self.own.sum(axis=0).round(9), return_inverse=True)
        self.probability = np.bincount(total, chance)
        self.parts = np.array([np.bincount(total, chance * row) for row in self.own])
        self.parts[-1] /= crowd.count

    def given(self, factors, law=stats.norm, scale=1.0):
        """(factors, joint states) the chance of each."""

        def by_state(kind):
            cuts = scale * law.ppf(np.cumsum(kind.probability)[:-1])
            limits = cuts - np.sqrt(kind.correlation) * factors[:, None]
            below = stats.norm.cdf(limits / np.sqrt(1 - kind.correlation))
            return np.diff(below, prepend=0, append=1)

        count, pd = self.crowd.count, by_state(self.crowd)[:, :1].round(250)
        rows = [*map(by_state, self.names), stats.binom.pmf(np.arange(count + 1), count, pd)]
        return np.prod([row[:, state] for row, state in zip(rows, self.states, strict=True)], 0)


def hedged_books(kind):
    """The names, the crowd and the hedges."""
    mixed = [kind(1, 0.03, 8), kind(1, 0.02, 6, 0.3), kind(1, 0.01, 2, 0.4), kind(1, 0.04, 0)]
    return {
        "hedges in a ring": (
            mixed,
            kind(12, 0.03, 1),
            [(0, 2, 0.5), (0, 3, 0.25), (1, 2, 1.0), (2, 0, 0.5)],
        ),
        "a huge hedged name": (
            [kind(1, 0.004, 2000), kind(1, 0.0005, 0, 0.3)],
            kind(30, 0.02, 1),
            [(0, 1, 1.0)],
        ),
        "a seller behind all": (
            [*(kind(1, 0.1, 20 + n) for n in range(4)), kind(1, 0.0005, 0, 0.1)],
            kind(20, 0.01, 1),
            [(n, 4, 1.0) for n in range(4)],
        ),
    }

"""Double defaults: what the bank loses when a hedged obligor and its seller both default.

`Outcomes` hold the loss if every seller pays. A claim is what a seller owes in one outcome, and is
lost as well if that seller defaults.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from ..arrays import Floats, Ints
from .book import Book
from .factors import FactorModel
from .outcomes import Outcomes


@dataclass(frozen=True)
class Claims:
    """One entry a claim, in the order of their outcomes.

    Attributes:
        obligor: Whose default gives rise to it. `period` is when.
        seller: Its place in `sellers`, which holds positions in the book.
    """

    book: Book
    outcomes: Outcomes
    sellers: Ints
    outcome: Ints
    obligor: Ints
    period: Ints
    seller: Ints
    amount: Floats

    @property
    def names(self) -> tuple[Ints, Ints]:
        """The two names whose defaults lose each claim."""
        return self.outcomes.name[self.outcome], self.outcomes.name_of[self.sellers[self.seller]]

    @cached_property
    def stakes(self) -> csr_array:
        """(outcomes, sellers) what each seller owes in each outcome."""
        shape = len(self.outcomes.name), len(self.sellers)
        return csr_array((self.amount, (self.outcome, self.seller)), shape)

    @cached_property
    def pairs(self) -> csr_array:
        """(outcomes, outcomes) what is lost when the row's claims meet the column's defaults."""
        name, cumulative = self.outcomes.name_of[self.sellers], self.outcomes.cumulative
        owned = (_membership(self.outcomes).T.tocsr()[name]).tocoo()
        fails = cumulative[owned.col] <= self.book.pd[self.sellers[owned.row]]
        return self.stakes @ csr_array((1.0 * fails, owned.coords), owned.shape)

    def largest_pairs(self, above: float, most: int) -> tuple[Ints, Floats]:
        """(2, pairs) the hedged names and sellers whose double default weighs most, and PDs."""
        stakes, outcomes = self.stakes.tocoo(), self.outcomes
        seller = self.sellers[stakes.col]
        pair = np.stack([outcomes.name[stakes.row], outcomes.name_of[seller]])
        pd = np.stack([outcomes.cumulative[stakes.row], self.book.pd[seller]])
        score = np.where(stakes.data > above, stakes.data**2 * np.sqrt(pd[0] * pd[1]), 0)
        ranked = np.flatnonzero(score)[np.argsort(-score[score > 0], kind="stable")]
        chosen = ranked[np.sort(np.unique(pair[:, ranked], axis=1, return_index=True)[1])][:most]
        return pair[:, chosen], pd[:, chosen]

    def hinging_on(self, chance: Floats) -> Floats:
        """What each outcome adds to the mean loss, if those of other names have these chances."""
        return self.pairs @ chance + self.pairs.T @ chance

    def expected_losses(self, model: FactorModel) -> Floats:
        """Each claim times the chance of its outcome and its seller's default together."""
        first, second = (self.outcomes.leader[name] for name in self.names)
        own, factor = self.book.asset_correlation, self.book.factors
        between = model.between(factor[first], factor[second])
        correlation = np.sqrt(own[first] * own[second]) * between
        edges = np.stack([self.outcomes.below, self.outcomes.cumulative])[:, self.outcome]
        pd = self.book.pd[self.sellers[self.seller]]
        below, reached = model.joint_probability(edges, pd, correlation)
        return self.amount * (reached - below)

    def moments(self, chance: Floats, lgd_variance: Floats) -> tuple[float, float]:
        """What they add to the loss's mean and variance, if names are independent.

        By Hoeffding's decomposition: what each name moves alone, then each pair beyond that.
        `lgd_variance` is each outcome's, over its squared mean.
        """
        loss, pairs, members = self.outcomes.loss, self.pairs, _membership(self.outcomes)
        weighted = csr_array(diags_array(chance) @ members)

        def spread(amounts: Floats) -> float:
            return np.sum(chance * amounts**2) - np.sum((weighted.T @ amounts) ** 2)

        def spread_by_row(matrix: csr_array) -> Floats:
            return matrix.power(2) @ chance - csr_array(matrix @ weighted).power(2).sum(axis=1)

        both, claimed = pairs + pairs.T, pairs @ chance
        given_one = both @ weighted
        alone = spread(loss + both @ chance) - spread(loss)
        in_pairs = np.sum(chance * (spread_by_row(both) - given_one.power(2).sum(axis=1)))
        in_pairs += csr_array(weighted.T @ given_one).power(2).sum()
        squares = (loss + claimed) ** 2 - loss**2 + spread_by_row(pairs)
        from_lgd = np.sum(chance * lgd_variance * squares)
        return float(np.sum(chance * claimed)), float(alone + in_pairs / 2 + from_lgd)


def claims_of(book: Book, outcomes: Outcomes) -> Claims | None:
    """None for a book in which no hedge can pay."""
    hedged, sold_by, pays = book.hedges
    if not np.any(pays * book.pd[hedged]):
        return None
    periods, states = outcomes.default_loss.shape[1], outcomes.covers.shape[0] // len(book)  # pyright: ignore
    defaults = hedged[:, None] * states + np.arange(periods)
    covered = outcomes.covers[defaults.ravel()].tocoo()
    order = np.argsort(covered.col, kind="stable")
    hedge, period = np.divmod(covered.row[order].astype(np.int64), periods)
    sellers, seller = np.unique(sold_by[hedge], return_inverse=True)
    outcome = covered.col[order].astype(np.int64)
    return Claims(book, outcomes, sellers, outcome, hedged[hedge], period, seller, pays[hedge])


def _membership(outcomes: Outcomes) -> csr_array:
    """(outcomes, names) 1 where the outcome is that name's."""
    count = len(outcomes.name)
    return csr_array((np.ones(count), outcomes.name, np.arange(count + 1)))

"""What can happen to each name: an obligor, or a group of them with one asset return.

A name's loss is a step function of its asset return. Each step is an outcome. Default and
migration, one period and several, lone obligors and groups differ only in their steps.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...core.errors import ModelError
from ..arrays import Bools, Floats, Ints
from .book import Book

_MOST_ENTRIES = 50_000_000


@dataclass(frozen=True)
class Outcomes:
    """The outcomes of all names, each name's from worst to best.

    Attributes:
        leader: (names,) the member with most to lose, whose correlation and factor the name takes.
        pooled: (names,) whether the name is a pool.
        name_of: (obligors,) the name that each belongs to.
        name: (outcomes,) whose outcome it is.
        cumulative: (outcomes,) probability of this outcome or a worse one of the same name.
        covers: (obligors * states, outcomes) 1 where the outcome puts that obligor in that state.
        default_loss: (outcomes, periods) the loss from members that default in each period,
            less what their protection pays.
        grade_loss: (outcomes,) the loss from members that survive with another rating.
        lgd: (outcomes,) mean LGD of the members that default.
    """

    leader: Ints
    pooled: Bools
    name_of: Ints
    name: Ints
    cumulative: Floats
    covers: csr_array
    default_loss: Floats
    grade_loss: Floats
    lgd: Floats

    @property
    def loss(self) -> Floats:
        return self.default_loss.sum(axis=1) + self.grade_loss

    @property
    def below(self) -> Floats:
        """Probability of a worse outcome of the same name."""
        previous = np.roll(self.cumulative, 1)
        return np.where(previous == 1, 0.0, previous)

    @property
    def probability(self) -> Floats:
        return self.cumulative - self.below


def outcomes_of(book: Book) -> Outcomes:
    """Cut each name's asset return wherever one of its members changes state."""
    obligor_name, leader = _names(book)
    cumulative, loss = book.states()
    names, edges = np.repeat(obligor_name, cumulative.shape[1]), cumulative.ravel()

    order = np.lexsort((edges, names))
    names, edges = names[order], edges[order]
    new_name = np.diff(names, prepend=-1) != 0
    is_cut = (edges > 0) & (new_name | (np.diff(edges, prepend=0) != 0))
    stop = np.empty(len(order), np.int64)
    stop[order] = np.cumsum(is_cut)
    stop = stop.reshape(cumulative.shape)
    first = np.searchsorted(names[is_cut], obligor_name)
    covers = _ranges(np.column_stack([first, stop[:, :-1]]).ravel(), stop.ravel())

    def total(amounts: Floats, states: slice) -> Floats:
        chosen = np.zeros(cumulative.shape)
        chosen[:, states] = amounts[:, states]
        return covers.T @ chosen.ravel()

    periods = book.cumulative_pd.shape[1]
    default_loss = np.column_stack([total(loss, slice(p, p + 1)) for p in range(periods)])
    lgd = np.ones(len(book)) if book.lgd is None else np.where(book.lgd > 0, book.lgd, 1)
    whole = np.broadcast_to(book.default_loss[:, None], loss.shape)
    lost = default_loss.sum(axis=1) if book.protection is None else total(whole, slice(periods))
    ead = total(whole / lgd[:, None], slice(periods))
    return Outcomes(
        leader=leader,
        pooled=np.zeros(len(leader), bool) if book.pooled is None else book.pooled[leader],
        name_of=obligor_name,
        name=names[is_cut],
        cumulative=edges[is_cut],
        covers=covers,
        default_loss=default_loss,
        grade_loss=total(loss, slice(periods, None)),
        lgd=np.divide(lost, ead, out=np.ones(len(ead)), where=ead > 0),
    )


def _names(book: Book) -> tuple[Ints, Ints]:
    """Each obligor's name, and each name's leader. Names of one factor are neighbours in memory."""
    largest_first = np.argsort(-book.default_loss, kind="stable")
    _, first, member_of = np.unique(
        _groups(book)[largest_first], return_index=True, return_inverse=True
    )
    leader = largest_first[first]
    order = np.lexsort((leader, book.factors[leader]))
    name = np.empty(len(book), np.int64)
    name[largest_first] = np.argsort(order)[member_of]
    return name, leader[order]


def _groups(book: Book) -> Ints:
    """A number for each group. Pools that differ only in size are one, which is exact and quick."""
    given = np.arange(len(book)) if book.group is None else book.group
    _, group, sizes = np.unique(given, return_inverse=True, return_counts=True)
    if book.pooled is None or not book.pooled.any():
        return group
    if np.any(sizes[group[book.pooled]] > 1):
        raise ModelError("A pool is in a group. Give each pool a group number of its own.")
    lgd = np.zeros(len(book)) if book.lgd is None else np.round(book.lgd, 2)
    traits = np.column_stack([book.factors, book.asset_correlation, lgd, book.states()[0]])
    _, kind = np.unique(traits[book.pooled], axis=0, return_inverse=True)
    group[book.pooled] = len(book) + kind
    return group


def _ranges(start: Ints, stop: Ints) -> csr_array:
    """A matrix whose rows hold 1 from `start` up to `stop`."""
    lengths = stop - start
    bounds = np.concatenate([[0], np.cumsum(lengths)])
    if bounds[-1] > max(_MOST_ENTRIES, 4 * len(start)):
        raise ModelError(
            f"A group has about {lengths.max():,} members with different PDs, too many to join. "
            "Leave the group empty for obligors that belong to none."
        )
    columns = np.arange(bounds[-1]) - np.repeat(bounds[:-1] - start, lengths)
    shape = len(start), stop.max(initial=0)
    return csr_array((np.ones(len(columns)), columns, bounds), shape=shape)

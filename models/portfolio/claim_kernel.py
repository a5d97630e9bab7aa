"""The compiled loops for double defaults. A book with no protection never enters them.

A name's draws depend on its key alone, so drawing it again here gives the same scenarios.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32

from ..arrays import Floats, Ints
from .kernel import Block, Names, Scratch, add_sums, draw_name, next_chance
from .lanes import BLOCK, Singles, compiled, inner, look_up, zero_rows

# As LANES_DIGEST in kernel.py, of that file.
KERNEL_DIGEST = "8451dfc0c5ea"


class Hedges(NamedTuple):
    """`Claims` as the kernel reads them. Outcome o has claims first[o] up to first[o + 1]."""

    linked: Ints  # The names that are hedged, or sell.
    seller_name: Ints
    seller_threshold: Singles
    first: Ints
    seller: Ints
    period: Ints
    amount: Floats


class Sellers(NamedTuple):
    """(sellers, lanes) 1 where each defaults, and what it owes whether it does or not."""

    failed: Singles
    owed: Floats

    @classmethod
    def of(cls, hedges: Hedges) -> "Sellers":
        return cls(zero_rows(len(hedges.seller_name)), zero_rows(len(hedges.seller_name), float))


@inner
def _look_up_lgd(names: Names, outcome: int, work: Scratch) -> None:
    if names.lgd_tables.shape[1] > 0:
        look_up(names.lgd_tables[0, names.lgd_table[outcome]], work.severity, work.multiplier)


@inner
def _mark(names: Names, name: int, outcome: int, block: Block, work: Scratch) -> None:
    """Set `work.chance` to 1 where the name just drawn has this outcome, and to 0 elsewhere."""
    low = names.threshold[outcome - 1] if outcome > names.first[name] else float32(-np.inf)
    high, asset, scale, chance = names.threshold[outcome], work.asset, block.scale, work.chance
    for lane in range(BLOCK):
        chance[lane] = (asset[lane] >= low * scale[lane]) & (asset[lane] < high * scale[lane])


@compiled
def add_lost_claims(
    names: Names, hedges: Hedges, block: Block, work: Scratch, sellers: Sellers, losses: Floats
) -> None:
    """Fill in new `sellers`, and add what those that fail owe to `losses`, (periods, lanes)."""
    for seller, name in enumerate(hedges.seller_name):
        draw_name(names, name, block, work)
        failed, threshold = sellers.failed[seller], hedges.seller_threshold[seller]
        for lane in range(BLOCK):
            failed[lane] = work.asset[lane] < threshold * block.scale[lane]
    for name in hedges.linked:
        draw_name(names, name, block, work)
        for outcome in range(names.first[name], names.first[name + 1]):
            for claim in range(hedges.first[outcome], hedges.first[outcome + 1]):
                _mark(names, name, outcome, block, work)
                _look_up_lgd(names, outcome, work)
                seller, amount = hedges.seller[claim], hedges.amount[claim]
                failed, owed = sellers.failed[seller], sellers.owed[seller]
                row = losses[hedges.period[claim]]
                for lane in range(BLOCK):
                    due = work.chance[lane] * (amount * work.multiplier[lane])
                    owed[lane] += due
                    row[lane] += due * failed[lane]


@inner
def _loss_hinging_on(
    names: Names,
    name: int,
    outcome: int,
    hedges: Hedges,
    work: Scratch,
    sellers: Sellers,
    loss: Floats,
) -> None:
    """The name's loss if it had this outcome, with the claims that it would lose or fail to pay."""
    _look_up_lgd(names, outcome, work)
    default_loss, grade_loss = names.default_loss[outcome, 0], names.grade_loss[outcome]
    for lane in range(BLOCK):
        loss[lane] = default_loss * work.multiplier[lane] + grade_loss
    for claim in range(hedges.first[outcome], hedges.first[outcome + 1]):
        amount, failed = hedges.amount[claim], sellers.failed[hedges.seller[claim]]
        for lane in range(BLOCK):
            loss[lane] += amount * work.multiplier[lane] * failed[lane]
    for seller, threshold in enumerate(hedges.seller_threshold):
        if hedges.seller_name[seller] == name and names.threshold[outcome] <= threshold:
            owed = sellers.owed[seller]
            for lane in range(BLOCK):
                loss[lane] += owed[lane]


@compiled
def add_linked_sums(
    names: Names,
    hedges: Hedges,
    block: Block,
    work: Scratch,
    sellers: Sellers,
    losses: Floats,
    weights: Singles,
    mean: np.float32,
    tails: Singles,
    spare: Floats,
    sums: Floats,
    claim_sums: Floats,
) -> None:
    """`add_outcome_sums` for the linked names, once `sellers` is filled in. `spare` is two rows.

    `claim_sums` counts the scenarios in which the claim's seller fails, times LGD over its mean.
    """
    chance, total, lost, zero = work.chance, work.total, work.rest, float32(0)
    rest, hinging = spare[0], spare[1]
    for name in hedges.linked:
        outcomes = range(names.first[name], names.first[name + 1])
        loading, own = names.loading[name], names.own_loading[name]
        factor, weight = block.factors[names.factor[name]], weights[names.steered[name]]
        draw_name(names, name, block, work)
        for lane in range(BLOCK):
            rest[lane], work.below[lane] = losses[lane], 0
        for outcome in outcomes:
            _loss_hinging_on(names, name, outcome, hedges, work, sellers, hinging)
            _mark(names, name, outcome, block, work)
            for lane in range(BLOCK):
                rest[lane] -= chance[lane] * hinging[lane]

        for outcome in outcomes:
            _loss_hinging_on(names, name, outcome, hedges, work, sellers, hinging)
            threshold = names.threshold[outcome]
            next_chance(threshold, loading, own, factor, block.scale, work.below, chance)
            for lane in range(BLOCK):
                total[lane] = rest[lane] + hinging[lane]
                chance[lane] *= weight[lane]
            add_sums(chance, total, zero, mean, tails, sums[0, outcome])
            if len(sums) > 1:
                for lane in range(BLOCK):
                    chance[lane] *= work.multiplier[lane]
                add_sums(chance, total, zero, mean, tails, sums[1, outcome])
            for claim in range(hedges.first[outcome], hedges.first[outcome + 1]):
                failed = sellers.failed[hedges.seller[claim]]
                for lane in range(BLOCK):
                    lost[lane] = chance[lane] * failed[lane]
                add_sums(lost, total, zero, mean, tails, claim_sums[claim])

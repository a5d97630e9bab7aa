"""The compiled loops: name by name, each over a block of scenarios held in the fastest cache.

Every name is drawn in every scenario, so the cost does not grow with PD, as it would by skipping
from default to default: importance sampling makes most scenarios full of defaults.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32

from ..arrays import Bools, Floats, Ints
from .lanes import (
    BLOCK,
    HALF,
    Keys,
    Singles,
    compiled,
    draw_normals,
    inner,
    look_up,
    normal_cdf,
    summing,
    zero_rows,
)

# numba's cache sees changes to this file alone, though the kernels hold code from lanes.py. A test
# keeps this digest of that file current, so that a change there compiles these afresh.
LANES_DIGEST = "f225a4386c26"


class Names(NamedTuple):
    """`Outcomes` as the kernel reads them. Name n has outcomes first[n] up to first[n + 1]."""

    key: Keys
    factor: Ints
    loading: Singles
    own_loading: Singles
    pooled: Bools
    steered: Ints  # The name's row in Block.shocks, or -1.
    first: Ints
    threshold: Singles
    default_loss: Floats
    grade_loss: Floats
    lgd_table: Ints
    lgd_tables: Singles
    lgd_loading: np.float32


class Block(NamedTuple):
    """What all names share in a block of scenarios. Each row has a lane for each scenario."""

    key: np.uint64
    factors: Singles
    scale: Singles
    shocks: Singles


class Scratch(NamedTuple):
    normals: Singles
    asset: Singles
    severity: Singles
    multiplier: Singles
    below: Singles
    chance: Singles
    rest: Singles
    total: Singles

    @classmethod
    def new(cls) -> "Scratch":
        rows = zero_rows(len(cls._fields))
        rows += 1
        return cls(*rows)


@inner
def _draw_return(
    block_key: np.uint64,
    key: np.uint64,
    loading: np.float32,
    own_loading: np.float32,
    factor: Singles,
    normals: Singles,
    result: Singles,
) -> None:
    """The two halves of a block have opposite own shocks."""
    draw_normals(block_key, key, normals)
    for lane in range(HALF):
        shock = own_loading * normals[lane]
        result[lane] = loading * factor[lane] + shock
        result[HALF + lane] = loading * factor[HALF + lane] - shock


@inner
def draw_name(names: Names, name: int, block: Block, work: Scratch) -> None:
    """Leave the name's asset return in the scratch, and its severity if LGD is random."""
    key, pooled, factor = names.key[name], names.pooled[name], block.factors[names.factor[name]]
    loading, own, asset = names.loading[name], names.own_loading[name], work.asset
    if names.steered[name] >= 0:
        shock = block.shocks[names.steered[name]]
        for lane in range(BLOCK):
            asset[lane] = loading * factor[lane] + own * shock[lane]
    elif not pooled:
        _draw_return(block.key, key, loading, own, factor, work.normals, asset)
    if names.lgd_tables.shape[1] > 0:
        tie = float32(1) if pooled else names.lgd_loading
        free = np.sqrt(float32(1) - tie * tie)
        _draw_return(~block.key, ~key, -tie, free, factor, work.normals, work.severity)


@inner
def next_chance(
    threshold: np.float32,
    loading: np.float32,
    own_loading: np.float32,
    factor: Singles,
    scale: Singles,
    below: Singles,
    chance: Singles,
) -> None:
    """Given the factors, the chance of a return below `threshold` and above the one before."""
    if threshold == np.inf:
        for lane in range(BLOCK):
            chance[lane] = float32(1) - below[lane]
            below[lane] = 0
        return
    limit, slope = threshold / own_loading, loading / own_loading
    for lane in range(BLOCK):
        cumulative = normal_cdf(limit * scale[lane] - slope * factor[lane])
        chance[lane] = cumulative - below[lane]
        below[lane] = cumulative


@compiled
def add_losses(
    names: Names, start: int, stop: int, block: Block, work: Scratch, losses: Floats
) -> None:
    """Add the losses of the names from `start` up to `stop` to `losses`, (periods, lanes)."""
    random_lgd, last = names.lgd_tables.shape[1] > 0, len(losses) - 1
    asset, scale, chance, multiplier = work.asset, block.scale, work.chance, work.multiplier
    for lane in range(BLOCK):
        work.below[lane] = 0
    for name in range(start, stop):
        pooled, factor = names.pooled[name], block.factors[names.factor[name]]
        loading, own = names.loading[name], names.own_loading[name]
        draw_name(names, name, block, work)
        high = float32(-np.inf)
        for outcome in range(names.first[name], names.first[name + 1]):
            low, high = high, names.threshold[outcome]
            if pooled:
                next_chance(high, loading, own, factor, scale, work.below, chance)
            for period in range(last + 1):
                row, default_loss = losses[period], names.default_loss[outcome, period]
                grade_loss = names.grade_loss[outcome] if period == last else 0.0
                if default_loss == 0 and grade_loss == 0:
                    continue
                if not (pooled or (random_lgd and default_loss != 0)):
                    loss = default_loss + grade_loss
                    for lane in range(BLOCK):
                        x, s = asset[lane], scale[lane]
                        row[lane] += loss if (x >= low * s) & (x < high * s) else 0.0
                    continue
                if random_lgd and default_loss != 0:
                    table = names.lgd_tables[1 if pooled else 0, names.lgd_table[outcome]]
                    look_up(table, work.severity, multiplier)
                if not pooled:
                    for lane in range(BLOCK):
                        x, s = asset[lane], scale[lane]
                        chance[lane] = (x >= low * s) & (x < high * s)
                for lane in range(BLOCK):
                    row[lane] += chance[lane] * (default_loss * multiplier[lane] + grade_loss)


@summing
def add_sums(
    weight: Singles,
    rest: Singles,
    added: np.float32,
    mean: np.float32,
    tails: Singles,
    sums: Floats,
) -> None:
    """Add the weights to `sums`: all; times the deviation; then near VaR and in ES, by level.

    The total is `rest` plus `added`.
    A row of `tails` holds VaR, the gap from it that counts as none, the share of an atom at VaR
    that belongs to ES, and the lowest and highest gaps that count as near.
    """
    everywhere = deviation = zero = float32(0)
    for lane in range(BLOCK):
        everywhere += weight[lane]
        deviation += weight[lane] * (rest[lane] - (mean - added))
    sums[0] += everywhere
    sums[1] += deviation
    for level in range(len(tails)):
        var, equal, share = tails[level, 0], tails[level, 1], tails[level, 2]
        low, high = tails[level, 3], tails[level, 4]
        around = beyond = reaching = zero
        for lane in range(BLOCK):
            size, gap = weight[lane], rest[lane] - (var - added)
            around += size if (gap >= low) & (gap <= high) else zero
            beyond += size if gap > equal else zero
            reaching += size if gap >= -equal else zero
        sums[2 + 2 * level] += around
        sums[3 + 2 * level] += beyond + share * (reaching - beyond)


@compiled
def add_outcome_sums(
    names: Names,
    chosen: Ints,
    block: Block,
    work: Scratch,
    losses: Floats,
    weights: Singles,
    mean: np.float32,
    tails: Singles,
    own_losses: Floats,
    sums: Floats,
) -> None:
    """`add_sums` for each outcome of the chosen names, as if it came and all others kept theirs.

    Each scenario counts by the outcome's chance given the factors, whether it happened or not.
    `names` has one period. `weights` has a row for each steered name and a last for the rest.
    `sums` is (2, outcomes, columns): the second set, for a random LGD, is times LGD over its mean.
    """
    random_lgd = names.lgd_tables.shape[1] > 0
    chance, rest, total, multiplier = work.chance, work.rest, work.total, work.multiplier
    own_loss = own_losses[0]
    for name in chosen:
        pooled, factor = names.pooled[name], block.factors[names.factor[name]]
        loading, own = names.loading[name], names.own_loading[name]
        weight = weights[names.steered[name]]
        add_losses(names, name, name + 1, block, work, own_losses)
        # One loan of a pool does not move the total.
        moves = 0.0 if pooled else 1.0
        for lane in range(BLOCK):
            rest[lane], own_loss[lane] = losses[lane] - moves * own_loss[lane], 0

        for outcome in range(names.first[name], names.first[name + 1]):
            threshold = names.threshold[outcome]
            default_loss = float32(moves * names.default_loss[outcome, 0])
            grade_loss = float32(moves * names.grade_loss[outcome])
            next_chance(threshold, loading, own, factor, block.scale, work.below, chance)
            for lane in range(BLOCK):
                chance[lane] *= weight[lane]
            if not (random_lgd and names.default_loss[outcome, 0] != 0):
                add_sums(chance, rest, default_loss + grade_loss, mean, tails, sums[0, outcome])
                continue
            # add_losses has just left this name's severities in the scratch.
            table = names.lgd_tables[1 if pooled else 0, names.lgd_table[outcome]]
            look_up(table, work.severity, multiplier)
            for lane in range(BLOCK):
                total[lane] = rest[lane] + default_loss * multiplier[lane]
                multiplier[lane] *= chance[lane]
            add_sums(chance, total, grade_loss, mean, tails, sums[0, outcome])
            add_sums(multiplier, total, grade_loss, mean, tails, sums[1, outcome])

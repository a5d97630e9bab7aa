"""A book made ready to simulate, and any block of its scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..checks import require
from .book import Book
from .claim_kernel import Hedges, Sellers, add_lost_claims
from .claims import Claims
from .factors import FactorModel
from .kernel import Block, Names, Scratch, add_losses
from .lanes import BLOCK, Keys, Singles, combine, draw_rows, zero_rows
from .mixture import Mixture
from .outcomes import Outcomes
from .random_lgd import RandomLgd

_FIRST_FACTOR_KEY = np.uint64(1 << 62)


@dataclass(frozen=True)
class Scenarios:
    """Everything that decides a block but its number, so any process can draw any block.

    A draw has a dimension for each factor, one for the t copula's scale, and one for the own shock
    of each steered name.
    """

    names: Names
    hedges: Hedges | None
    model: FactorModel
    root: Singles
    mixes: Singles
    keys: Keys
    mixture: Mixture
    seed: int

    @property
    def scale_dimension(self) -> int:
        return len(self.root)

    def steering(self, steered: Ints, mixture: Mixture) -> "Scenarios":
        """The same scenarios, drawn from a mixture that also shifts these names' own shocks."""
        rows = np.full(len(self.names.key), -1)
        rows[steered] = np.arange(len(steered))
        keys = np.concatenate([self.keys[: self.scale_dimension + 1], self.names.key[steered]])
        return replace(self, names=self.names._replace(steered=rows), keys=keys, mixture=mixture)

    def drawn_like(self, other: "Scenarios") -> "Scenarios":
        """With the other's draws. The shock of a steered name that is not here goes unused."""
        name, row = np.nonzero(self.names.key[:, None] == other.keys[other.scale_dimension + 1 :])
        rows = np.full(len(self.names.key), -1)
        rows[name] = row
        names = self.names._replace(steered=rows)
        return replace(self, names=names, keys=other.keys, mixture=other.mixture, seed=other.seed)

    def draw(self, number: int) -> tuple[Singles, Singles, Block]:
        """The draws, the correlated factors, and what the kernel needs of them."""
        random = np.random.Generator(np.random.SFC64([self.seed, number]))
        key = np.uint64(random.bit_generator.random_raw())
        draws = zero_rows(len(self.keys))
        draw_rows(key, self.keys, draws)
        if self.mixture.axes.any():
            draws = self.mixture.steer(draws, random.random(BLOCK))
        factors = combine(self.root, draws)
        scale = zero_rows(1)[0]
        scale[:] = self.model.scale(draws[self.scale_dimension].astype(float))
        shocks = draws[self.scale_dimension + 1 :]
        return draws, factors, Block(key, combine(self.mixes, factors), scale, shocks)

    def losses_in(self, block: Block) -> Floats:
        """(periods, lanes)"""
        losses = zero_rows(self.names.default_loss.shape[1], np.float64)
        add_losses(self.names, 0, len(self.names.key), block, Scratch.new(), losses)
        if hedges := self.hedges:
            add_lost_claims(self.names, hedges, block, Scratch.new(), Sellers.of(hedges), losses)
        return losses

    def simulate(self, numbers: range) -> Floats:
        """(periods + 1, scenarios) the loss in each period, then the weight."""
        rows = []
        for number in numbers:
            draws, _, block = self.draw(number)
            rows.append(np.vstack([self.losses_in(block), self.mixture.weights(draws)]))
        return np.hstack(rows)


def scenarios_of(
    book: Book,
    outcomes: Outcomes,
    claims: Claims | None,
    model: FactorModel,
    lgd: RandomLgd,
    seed: int,
) -> Scenarios:
    """Plain Monte Carlo scenarios for the book."""
    known = (book.factors >= 0) & (book.factors < len(model.mixes))
    require(known, book.factors, "factor", f"one of the model's {len(model.mixes)}, from 0")
    leader = outcomes.leader
    used, factor = np.unique(book.factors[leader], return_inverse=True)
    lgd_table, lgd_tables = lgd.multipliers(outcomes.lgd)
    names = Names(
        key=(leader if book.key is None else book.key[leader]).astype(np.uint64),
        factor=factor,
        loading=np.sqrt(book.asset_correlation[leader]).astype(np.float32),
        own_loading=np.sqrt(1 - book.asset_correlation[leader]).astype(np.float32),
        pooled=outcomes.pooled,
        steered=np.full(len(leader), -1),
        first=np.searchsorted(outcomes.name, np.arange(len(leader) + 1)),
        threshold=_thresholds(outcomes.cumulative, model),
        default_loss=outcomes.default_loss,
        grade_loss=outcomes.grade_loss,
        lgd_table=lgd_table,
        lgd_tables=lgd_tables.astype(np.float32),
        lgd_loading=np.float32(np.sqrt(lgd.correlation)),
    )
    distinct, copies = np.unique(names.key, return_counts=True)
    require(copies == 1, distinct, "An obligor's key", "its own")
    keys = _FIRST_FACTOR_KEY + np.arange(len(model.root) + 1, dtype=np.uint64)
    root, mixes = model.root.astype(np.float32), model.mixes[used].astype(np.float32)
    hedges = claims and _hedges(claims, model)
    return Scenarios(names, hedges, model, root, mixes, keys, Mixture.unshifted(len(keys)), seed)


def _hedges(claims: Claims, model: FactorModel) -> Hedges:
    return Hedges(
        linked=np.union1d(*claims.names),
        seller_name=claims.outcomes.name_of[claims.sellers],
        seller_threshold=_thresholds(claims.book.pd[claims.sellers], model),
        first=np.searchsorted(claims.outcome, np.arange(len(claims.outcomes.name) + 1)),
        seller=claims.seller,
        period=claims.period,
        amount=claims.amount,
    )


def _thresholds(probability: Floats, model: FactorModel) -> Singles:
    return model.threshold(probability).clip(-1e30).astype(np.float32)

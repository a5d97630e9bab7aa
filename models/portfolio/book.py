"""The obligors that a portfolio model measures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import ModelError
from ..arrays import Bools, Floats, Ints
from ..checks import require
from .protection import Protection


@dataclass(frozen=True)
class Book:
    """One entry an obligor, in an order that does not depend on the input's: sort by identifier.

    Attributes:
        pd: Probability of default by the horizon.
        default_loss: The amount lost on default, EAD times LGD.
        asset_correlation: The share of the asset return's variance that is systematic.
        factor: The obligor's factor in the `FactorModel`. Without it, all share the first.
        group: Obligors with one number share one asset return, so each keeps its PD and a member
            defaults whenever a sounder one does.
        pooled: True for many small loans, which lose exactly their mean given the factors.
        lgd: The mean LGD as a fraction. It is needed only if LGD is random.
        key: Selects the obligor's random numbers. A hash of its identifier keeps them the same
            when others join or leave the book. Without it, the position does.
        pd_volatility: The standard deviation of the PD, for CreditRisk+. Without it, 0.
        earlier_pd: (obligors, periods - 1) cumulative PDs at the end of each period but the last.
        grade_probability: (obligors, grades) chance of each rating given survival, best first.
        grade_loss: (obligors, grades) loss of value on ending with each rating.
        protection: Hedges between these obligors. `default_loss` is before what they pay.
    """

    pd: Floats
    default_loss: Floats
    asset_correlation: Floats
    factor: Ints | None = None
    group: Ints | None = None
    pooled: Bools | None = None
    lgd: Floats | None = None
    key: NDArray[np.uint64] | None = None
    pd_volatility: Floats | None = None
    earlier_pd: Floats | None = None
    grade_probability: Floats | None = None
    grade_loss: Floats | None = None
    protection: Protection | None = None

    def __post_init__(self) -> None:
        for name, column in self._columns().items():
            axes = 2 if name in ("earlier_pd", "grade_probability", "grade_loss") else 1
            if np.ndim(column) != axes or len(column) != len(self):
                raise ModelError(
                    f"{name} has shape {np.shape(column)} in a book of {len(self)} obligors. "
                    f"Give one {'value' if axes == 1 else 'row'} an obligor."
                )
        pd, loss, correlation = self.pd, self.default_loss, self.asset_correlation
        require((pd >= 0) & (pd <= 1), pd, "pd", "a fraction from 0 to 1")
        require(np.isfinite(loss) & (loss >= 0), loss, "default_loss", "an amount of 0 or more")
        valid = (correlation >= 0) & (correlation < 1)
        require(valid, correlation, "asset_correlation", "a fraction from 0 to below 1")
        for name, column in [("lgd", self.lgd), ("pd_volatility", self.pd_volatility)]:
            if column is not None:
                require(np.isfinite(column) & (column >= 0), column, name, "0 or more")
        rising = np.diff(self.cumulative_pd, prepend=0) >= 0
        require(rising, self.cumulative_pd, "earlier_pd", "cumulative PDs that rise to pd")
        if np.shape(self.grade_probability) != np.shape(self.grade_loss):  # pyright: ignore
            raise ModelError("Give grade_probability and grade_loss together, in one shape.")
        if self.grade_probability is not None and self.grade_loss is not None:
            chance, total = self.grade_probability, self.grade_probability.sum(axis=1)
            require(chance >= 0, chance, "grade_probability", "0 or more")
            require(abs(total - 1) < 1e-6, total, "The sum of grade_probability", "1")
            require(np.isfinite(self.grade_loss), self.grade_loss, "grade_loss", "an amount")
        if self.protection is not None:
            self._check_parties(np.stack([self.protection.obligor, self.protection.seller]))

    def _check_parties(self, parties: Ints) -> None:
        require(parties < len(self), parties, "A party to a hedge", "a position in the book")
        if self.pooled is not None:
            require(~self.pooled[parties], parties, "A party to a hedge", "no pool")
        covered, selling = parties if self.group is None else self.group[parties]
        require(covered != selling, parties[1], "A seller", "outside the group that it covers")

    def _columns(self) -> dict[str, Any]:
        given = {name: column for name, column in vars(self).items() if column is not None}
        return {name: column for name, column in given.items() if name != "protection"}

    def __len__(self) -> int:
        return np.size(self.pd)

    def take(self, rows: Ints) -> "Book":
        """A hedge is kept only if its seller is too."""
        columns = {name: column[rows] for name, column in self._columns().items()}
        return Book(
            **columns, protection=self.protection and self.protection.among(rows, len(self))
        )

    @property
    def uncovered_loss(self) -> Floats:
        """The amount lost on default if every seller of protection pays."""
        if self.protection is None:
            return self.default_loss
        return self.default_loss * self.protection.uncovered(len(self))

    @property
    def hedges(self) -> tuple[Ints, Ints, Floats]:
        """The obligor and seller of each hedge, if there are any, and the amount that it pays."""
        if (hedges := self.protection) is None:
            return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
        return hedges.obligor, hedges.seller, hedges.share * self.default_loss[hedges.obligor]

    @property
    def factors(self) -> Ints:
        return np.zeros(len(self), np.int64) if self.factor is None else self.factor

    @property
    def cumulative_pd(self) -> Floats:
        """(obligors, periods) probability of default by the end of each period."""
        earlier = () if self.earlier_pd is None else (self.earlier_pd,)
        return np.column_stack([*earlier, self.pd])

    def states(self) -> tuple[Floats, Floats]:
        """Cumulative probability and loss of each state, (obligors, states), from worst to best.

        The states are default in each period, then survival with each rating. Every seller pays.
        """
        defaults = self.cumulative_pd
        default_loss = np.repeat(self.uncovered_loss[:, None], defaults.shape[1], axis=1)
        if self.grade_probability is None or self.grade_loss is None:
            survivals, grade_loss = np.ones((len(self), 1)), np.zeros((len(self), 1))
        else:
            share = np.cumsum(self.grade_probability[:, ::-1], axis=1)
            share, pd = share / share[:, -1:], self.pd[:, None]
            survivals = np.where(share == 1, 1.0, pd + (1 - pd) * share)
            grade_loss = self.grade_loss[:, ::-1]
        return np.hstack([defaults, survivals]), np.hstack([default_loss, grade_loss])

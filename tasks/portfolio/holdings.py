"""The performing book, as the portfolio models take it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.choices.portfolio import Groups
from ...core.frames import is_among
from ...core.settings.portfolio import Portfolio
from ...core.wording import treated
from ...models.arrays import Bools, Floats, Ints
from ...models.portfolio import Book, Exposures
from ..book.claims import all_claims
from ..engine.stage import Inputs, Skip, fallbacks
from ..shared.obligor_curves import obligor_curves

UNLABELLED = "(none)"
BOOK_NEEDS = ("obligor_risk", "book")
BOOK_USES = ("derivative_exposures", "pd_curves")
HOLDING_SETTINGS = tuple(
    f"portfolio.{name}"
    for name in ("horizon_years", "periods", "groups", "pools", "retail_pool_share")
)


@dataclass(frozen=True)
class Holdings:
    """Rows of `obligor_risk` and `book`, and the same as arrays in the same order.

    `obligors` says how each may default or migrate, and `exposures` what that would cost. Rows of
    `derivative_exposures` follow the loans, and `is_derivative` tells them apart.
    """

    obligor_rows: pd.DataFrame
    exposure_rows: pd.DataFrame
    obligors: Book
    exposures: Exposures
    notes: tuple[pd.DataFrame, ...]
    """Rows of `fallbacks`."""

    @cached_property
    def book(self) -> Book:
        return self.exposures.owed_by(self.obligors)

    @cached_property
    def ead(self) -> Floats:
        """Of each obligor."""
        return np.bincount(self.exposures.obligor, self.exposure_rows["ead"]).astype(float)


def performing(inputs: Inputs) -> Holdings:
    """What is not yet in default. It reads `BOOK_NEEDS`, `BOOK_USES` and `HOLDING_SETTINGS`."""
    settings, obligors = inputs.settings.portfolio, inputs["obligor_risk"]
    exposures = _loans_and_derivatives(inputs)
    if exposures["defaulted"].all():
        raise Skip("every obligor is in default")
    if exposures["defaulted"].any():
        exposures = exposures[~exposures["defaulted"]]
    obligor, ids = pd.factorize(exposures["obligor_id"], sort=True)
    obligors = obligors.set_index("obligor_id").reindex(pd.Index(ids, name="obligor_id"))
    obligors = obligors.reset_index()
    amount = exposures["ead"].to_numpy()
    ead = np.bincount(obligor, amount).astype(float)

    named_pool = is_named_pool(obligors, settings)
    group = _groups(obligors["group_id"].mask(named_pool), settings)
    grouped = np.bincount(group)[group] > 1
    small = _small_retail(obligors, ead, settings) & ~grouped & ~named_pool
    cumulative_pd = _cumulative_pd(obligors, inputs)
    terms = Book(
        pd=cumulative_pd[:, -1],
        default_loss=np.zeros(len(obligors)),
        asset_correlation=obligors["asset_correlation"].to_numpy(),
        group=group,
        pooled=named_pool | small,
        key=pd.util.hash_array(obligors["obligor_id"].to_numpy(object), categorize=False),
        earlier_pd=cumulative_pd[:, :-1],
    )
    notes = (
        summary("groups", "obligors in groups", grouped, ead, _GROUPED),
        summary("retail_pool_share", "small retail obligors", small, ead, _POOLED),
        fallbacks(
            "portfolio.pools",
            sorted(set(settings.pools) - set(obligors["obligor_id"][named_pool])),
            "It is named as a pool, but is not in the performing book.",
        ),
    )
    losses = Exposures(obligor, amount, amount * exposures["lgd"].to_numpy())
    return Holdings(obligors, exposures, terms, losses, notes)


def _loans_and_derivatives(inputs: Inputs) -> pd.DataFrame:
    claims = all_claims(inputs)
    return claims.assign(is_derivative=np.arange(len(claims)) >= len(inputs["book"]))


_GROUPED = "default with their group, which has its largest member's correlation and factor"
_POOLED = "are pooled: they lose their mean given the factors"


def summary(setting: str, subject: str, affected: Bools, ead: Floats, what: str) -> pd.DataFrame:
    """One row of `fallbacks` for all who are affected, if any are."""
    return fallbacks(
        f"portfolio.{setting}",
        [subject] if affected.any() else [],
        treated(affected.sum(), what),
        ead[affected].sum(),
    )


def is_retail(obligors: pd.DataFrame) -> Bools:
    return obligors["exposure_class"].str.startswith("retail").to_numpy()


def is_named_pool(obligors: pd.DataFrame, settings: Portfolio) -> Bools:
    return is_among(obligors["obligor_id"], pd.Series(settings.pools)).to_numpy()


def period_ends(settings: Portfolio) -> Floats:
    return np.linspace(0, settings.horizon_years, settings.periods + 1)[1:]


def _cumulative_pd(obligors: pd.DataFrame, inputs: Inputs) -> Floats:
    ends = period_ends(inputs.settings.portfolio)
    if ends.tolist() == [1]:
        return obligors[["pd"]].to_numpy()
    return obligor_curves(obligors, inputs["pd_curves"]).cumulative_pd(ends)


def _groups(group_id: pd.Series, settings: Portfolio) -> Ints:
    own = np.arange(len(group_id))
    if settings.groups is Groups.IGNORE:
        return own
    group = pd.factorize(group_id, sort=True)[0]
    return np.where(group < 0, own, len(own) + group)


def _small_retail(obligors: pd.DataFrame, ead: Floats, settings: Portfolio) -> Bools:
    retail = is_retail(obligors)
    return retail & (ead > 0) & (ead <= settings.retail_pool_share * ead[retail].sum())

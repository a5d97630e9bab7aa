"""Which exposures a shock hits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.portfolio import Groups
from ...core.errors import SettingsError, suggestion
from ...core.frames import is_among
from ...core.settings.stress import Shock
from ...models.arrays import Bools
from ..book.claims import all_claims
from ..engine.stage import Inputs
from ..shared.segment_labels import segment_labels


@dataclass(frozen=True, eq=False)
class Hit:
    """A shock, with the exposure_id and obligor_id of each loan and derivative that it hits."""

    shock: Shock
    claims: pd.DataFrame

    @classmethod
    def of(cls, name: str, shock: Shock, today: Inputs) -> "Hit":
        book = all_claims(today)
        return cls(
            shock, book.loc[_targeted(name, shock, book, today), ["exposure_id", "obligor_id"]]
        )

    def among(self, rows: pd.DataFrame, key: str) -> Bools:
        """An obligor is hit if any of its exposures is."""
        return is_among(rows[key], self.claims[key]).to_numpy()


def _targeted(name: str, shock: Shock, book: pd.DataFrame, inputs: Inputs) -> Bools:
    """A target that is not there is taken for a slip."""
    place = f"lossbook.toml: stress.shocks.{name}.where"
    group = book["obligor_id"].map(inputs["obligor_risk"].set_index("obligor_id")["group_id"])
    book, hit = book.assign(group_id=group.astype("str")), np.ones(len(book), bool)
    for column, values in shock.where.items():
        labels = _labels(book, column, place)
        known = labels.dropna()
        if lacking := [value for value in values if not known.eq(value).any()]:
            raise SettingsError(
                f'{place} names the {column} "{lacking[0]}", which no exposure has. '
                + suggestion(lacking[0], known.unique()[:1000])
            )
        hit &= is_among(labels, pd.Series(values)).to_numpy()
    if not hit.any():
        raise SettingsError(f"{place} fits no exposure. Loosen it, or remove the shock.")
    if shock.largest is None:
        return hit
    names = pd.factorize(book["obligor_id"], sort=True)[0]
    if inputs.settings.portfolio.groups is not Groups.IGNORE:
        groups = pd.factorize(group, sort=True)[0]
        names = np.where(groups < 0, names, len(book) + groups)
    hit &= ~book["defaulted"].to_numpy()
    ead = np.bincount(names, book["ead"] * hit)
    return hit & np.isin(names, np.argsort(-ead, kind="stable")[: shock.largest])


def _labels(book: pd.DataFrame, column: str, place: str) -> pd.Series:
    columns = [name for name in book.columns if book[name].dtype == "str" and name != "segments"]
    if column in columns:
        return book[column]

    def unknown(segments: list[str]) -> SettingsError:
        return SettingsError(
            f'{place} names "{column}", which is no text column of the book. '
            + suggestion(column, [*columns, *segments])
        )

    return segment_labels(book, column, unknown)

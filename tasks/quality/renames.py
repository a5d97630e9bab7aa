"""Finds obligors that seem to have two ids, however unlike those are."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ...core.frames import is_among, rows_for
from ...core.spelling import folded, near_spellings
from ...core.wording import with_count
from ...store.inputs.selection import Selection
from ...store.reading.context import excerpt
from .places import place_of


def renamed_obligors(selections: Mapping[str, Selection]) -> Iterator[tuple[str, str]]:
    """Feeds and their warnings."""
    book, obligors, ratings = (selections[name] for name in ("exposures", "obligors", "ratings"))
    if len(book.rows) and book.departed is not None and len(book.departed):
        yield from _with_another_id(book, book.departed)
    if len(book.rows) and len(obligors.rows) and len(ratings.rows):
        yield from _rated_under_another_id(book.rows, obligors, ratings.rows["obligor_id"])


def _with_another_id(book: Selection, departed: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """One obligor has left the book, and another holds its exposures and no others."""
    rows = book.rows[["exposure_id", "obligor_id", "_delivery", "_line"]]
    earlier = rows_for(rows["exposure_id"], departed, "exposure_id")["obligor_id"]
    moved = rows.assign(earlier=earlier)[earlier.notna()]
    if moved.empty:
        return
    moved = moved[
        ~is_among(moved["earlier"], rows["obligor_id"])
        & ~is_among(moved["obligor_id"], rows["obligor_id"][earlier.isna()])
        & moved["obligor_id"].notna()
    ]
    if len(moved):
        old, new = (excerpt(moved[name].iloc[0]) for name in ("earlier", "obligor_id"))
        message = (
            f"{place_of(book, moved)}: {moved['exposure_id'].iloc[0]} is owed by {new}, and on "
            f"{book.previous_date} was owed by {old}, who has left the book. If that is one "
            "obligor with a new id, its ratings and limits stay under the old one: use one id in "
            "all feeds, or set aliases.obligor_id under [feeds.exposures]."
        )
        yield "exposures", with_count(message, moved["obligor_id"].nunique())


def _rated_under_another_id(
    book: pd.DataFrame, obligors: Selection, rated: pd.Series
) -> Iterator[tuple[str, str]]:
    """An unrated borrower's name is an id in ratings, or that of a rated obligor with no loan."""
    rows = obligors.rows[["obligor_id", "name", "exposure_class", "_delivery", "_line"]]
    # People share names, and are not rated.
    rows = rows[rows["name"].notna() & ~rows["exposure_class"].str.startswith("retail")]
    if rows.empty:
        return
    owes, is_rated = (is_among(rows["obligor_id"], ids) for ids in (book["obligor_id"], rated))
    if (unrated := rows[owes & ~is_rated]).empty:
        return
    ids = rated.dropna().drop_duplicates()
    ids = ids[~is_among(ids, obligors.rows["obligor_id"])]
    idle = pd.concat([rows[is_rated & ~owes], pd.DataFrame({"obligor_id": ids, "name": ids})])
    if idle.empty:
        return
    other = rows_for(near_spellings(unrated["name"], idle["name"]), idle, "name")["obligor_id"]
    # Ids that are merely spelt differently have a warning of their own.
    found = unrated.assign(other=other)[other.notna()]
    if len(found := found[folded(found["other"]) != folded(found["obligor_id"])]):
        first = found.iloc[0]
        message = (
            f"{place_of(obligors, found)}: {first.obligor_id} has no rating, but ratings has some "
            f"for {excerpt(first.other)}, who has the same name, {excerpt(first['name'])}. If they "
            "are one, set aliases.obligor_id under [feeds.ratings]."
        )
        yield "obligors", with_count(message, len(found))

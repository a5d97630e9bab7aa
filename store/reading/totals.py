"""Recognises rows of totals, and holds the file to its grand total.

A company can be called Total, and a total can fill every column. Whichever way such a row is
taken, a warning says so.
"""

import numpy as np
import pandas as pd

from ...core.columns import Kind
from ...core.wording import with_count
from .context import Context, excerpt
from .grid import Mask

_WORD = (
    r"(?:grand |sub-? ?|sous-)?totals?|sum|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|totaal|totale"
)
_BARE = rf"(?i)(?:{_WORD})\s*:?"
_LABEL = rf"(?i)(?:{_WORD})\b.*|.*\b(?:sub)?total:?"
_NO_NAME = r"(?i)grand|sub|sous|zwischen|(?:ins)?gesamt"
_COMPANY = (
    r"(?i)\s(?:s\.?a\.?s?|se|ag|gmbh|[nb]\.?v|s\.?p\.?a|ab|asa?|oyj?|p\.?l\.?c|ltd|limited|inc"
    r"|corp(?:oration)?|co|company|l\.?l\.?[cp]|holdings?)\.?$"
)
_FIGURE = r"[-+($€£\s]*[0-9][0-9.,'\s\xa0\u202f]*(?:[eE][-+]?[0-9]+)?[%)$€£\s]*|-"
_ADDED_UP = {"default_counts": "obligors", "defaults": "ead", "recoveries": "amount"}
"""The figure that a total would double, in feeds that have no amounts to reconcile."""
_MOST_NOTED = 20
_MOST_COLUMNS = 50
"""Of a very wide table, only so many are added up."""
_FEWEST_PARTS = 3


def find_totals(cells: pd.DataFrame, is_filled: Mask, context: Context) -> Mask:
    """Rows that hold a label such as Total, or none, and otherwise only figures."""
    totals = np.zeros(len(cells), dtype=bool)
    if len(cells) < 2 or context.source.totals is False:
        return totals
    labels, among_figures = _labels(cells, is_filled)
    labelled, bare, is_no_name = (totals.copy() for _ in range(3))
    labelled[labels.index] = True
    bare[labels.index] = labels.str.fullmatch(_BARE)
    is_no_name[labels.index] = labels.str.match(_NO_NAME)
    ordinary = is_filled[:-1][~labelled[:-1]]
    usually_filled = ordinary.mean(axis=0) > 0.9 if len(ordinary) else False
    gappy = np.asarray((usually_filled & ~is_filled).any(axis=1))

    suspects = labelled.copy()
    last = cells.iloc[-1]
    suspects[-1] |= gappy[-1] and not is_filled[-1, 0] and last.str.fullmatch(f"{_FIGURE}|").all()
    if not suspects.any():
        return _with_dated_total(cells, totals, gappy[-1], context)
    adds_up, has_id = _are_sums(cells, suspects)
    if (suspects & ~adds_up & ~bare).any():  # Such a row may be one of the parts of another.
        again, ids = _are_sums(cells, suspects & (adds_up | bare | among_figures))
        adds_up, has_id = adds_up | again, np.where(again, ids, has_id)
    adds_up[-1] |= suspects[-1] and gappy[-1] and (last == str((~suspects).sum())).any()
    adds_up[:-1] &= gappy[:-1]
    adds_up[-1] &= gappy[-1] or (~suspects).sum() > 1
    # In a list of obligors, a row too many does no harm, and one too few does.
    may_be_obligor = labelled & ~is_no_name & ("obligor_id" in context.feed.key)
    totals = among_figures | (adds_up & (bare | ~has_id)) | (bare & gappy & ~may_be_obligor)

    stated = last[last.str.fullmatch(_FIGURE) & (last != "-")]
    is_grand = totals[-1] and bare[-1] and "sub" not in "".join(last).lower()
    if is_grand and context.feed.amounts and len(stated) and not adds_up[-1]:
        doubt = "" if among_figures[-1] else f" If it is no total, {_none_are(context)}."
        context.incomplete(
            f"the total {excerpt(' '.join(stated))} is not the sum of the rows above it.{doubt}",
            int(cells.index[-1]),
        )
    is_plain = adds_up & ~has_id & ~may_be_obligor & (bare | ~labelled | (adds_up.sum() > 1))
    certain = among_figures | (gappy & (is_plain | (adds_up & is_no_name)))
    _report(cells, totals, totals & ~certain, context)
    return _with_dated_total(cells, totals, gappy[-1], context)


def _labels(cells: pd.DataFrame, is_filled: Mask) -> tuple[pd.Series, Mask]:
    """By position, the label of each row that has only figures besides it.

    And for each row, whether that label stands in a column of dates, where no name can.
    """
    first = is_filled.argmax(axis=1)
    found, among_figures = [pd.Series([], dtype="str")], np.zeros(len(cells), dtype=bool)
    for column in np.unique(first):
        labelled = (first == column) & cells[column].str.fullmatch(_LABEL).to_numpy()
        if not labelled.any():
            continue
        rows = cells[labelled].set_axis(np.flatnonzero(labelled))
        others = [rows[n].str.fullmatch(f"{_FIGURE}|") for n in rows if n != column]
        is_name = rows[column].str.contains(_COMPANY).to_numpy()
        found.append(rows[column][np.all([~is_name, *others], axis=0)])
        dates = cells[column][~labelled].head(1000).str.match(r"[0-9]+[-/.]")
        among_figures[found[-1].index] = dates.mean() > 0.9
    return pd.concat(found), among_figures


def _with_dated_total(cells: pd.DataFrame, totals: Mask, has_gap: bool, context: Context) -> Mask:
    """A last row with the date of the others, Total for its name, and their sums."""
    last = cells.iloc[-1]
    names = last[~last.str.fullmatch(f"{_FIGURE}|") & (last != cells.iloc[-2])]
    if totals[-1] or names.empty or not names[:1].str.fullmatch(_BARE).all():
        return totals
    suspects = totals.copy()
    suspects[-1] = True
    stated = last.index[last.str.fullmatch(_FIGURE) & (last != "-") & (last != cells.iloc[-2])]
    if (~suspects).sum() < 2 or stated.empty:
        return totals
    if not all(_are_sums(cells[[column]], suspects)[0][-1] for column in stated[:_MOST_COLUMNS]):
        return totals
    _report(cells, suspects & ~totals, suspects & ~totals & (not has_gap), context)
    return suspects


def _report(cells: pd.DataFrame, totals: Mask, doubtful: Mask, context: Context) -> None:
    context.notes += [f"line {line} is a total" for line in cells.index[totals][:_MOST_NOTED]]
    if doubtful.any() and context.source.totals is None:
        row = cells.iloc[doubtful.argmax()]
        message = (
            f"line {row.name}: {excerpt(' '.join(row))} is left out as a total, though it could be "
            f"a row. If it is one, {_none_are(context)}; if not, totals = true."
        )
        context.warnings.append(with_count(message, int(doubtful.sum())))


def _none_are(context: Context) -> str:
    return context.setting("totals = false")


def _are_sums(cells: pd.DataFrame, suspects: Mask) -> tuple[Mask, Mask]:
    """Which have a sum in some column, and which a whole number that is none and may be an id."""
    found, has_id = np.zeros((2, len(cells)), dtype=bool)
    for column in cells.columns[(cells[suspects].to_numpy() != "").any(axis=0)][:_MOST_COLUMNS]:
        open_, own = suspects.copy(), cells[column][suspects]
        open_[suspects] = own.str.fullmatch(_FIGURE)
        for mark, other in (".,", ",."):
            groups_thousands = ~own.str.contains(rf"^0[{other}]|[{other}]\d\d?(?:\D|$)")
            if not (open_[suspects] & groups_thousands).any():
                continue
            plain = cells[column].str.replace("(", "-")
            plain = plain.str.replace(rf"[^0-9eE{mark}-]", "", regex=True).str.replace(",", ".")
            numbers = pd.to_numeric(plain, errors="coerce").fillna(0).to_numpy(dtype=float)
            decimals = plain[suspects].str.replace(r"^[^.]*\.?", "", regex=True).str.len()
            fits = open_ & _are_sums_of_runs(numbers, suspects, 10.0 ** -decimals.to_numpy())
            found, open_ = found | fits, open_ & ~fits
        is_whole = own.str.fullmatch("0*[1-9][0-9]*") & (own != str((~suspects).sum()))
        has_id[suspects] |= open_[suspects] & is_whole.to_numpy()
    return found, has_id


def _are_sums_of_runs(numbers: np.ndarray, suspects: Mask, step: np.ndarray | float) -> Mask:
    """Whether each suspect is the sum of the rows between it and another, or an end of the file.

    `step` is that to which the figures are rounded.
    """
    running = np.cumsum(np.where(suspects | ~np.isfinite(numbers), 0, numbers))
    own, stated = running[suspects], numbers[suspects]
    ends = np.sort([0, *own, running[-1]])
    rounding = step * np.sqrt((~suspects).sum())
    # A PD of 0.04 is no rounded sum of 0.01 and 0.02.
    rounding = np.where(np.less(step, 1), np.minimum(rounding, np.abs(stated) / 100), rounding)
    tolerance = rounding + 1e-9 * np.abs(stated)
    fits = np.abs(stated - running[-1]) <= tolerance
    for other_end in (own - stated, own + stated):
        for side in (-1, 0):
            nearest = ends[np.clip(np.searchsorted(ends, other_end) + side, 0, len(ends) - 1)]
            fits |= (np.abs(nearest - other_end) <= tolerance) & (nearest != own)
    found = suspects.copy()
    found[suspects] = fits & (stated != 0) & np.isfinite(stated)
    return found


def warn_of_counted_totals(rows: pd.DataFrame, context: Context) -> None:
    """Of typed rows that are named like a total, or are the sum of others, and yet are counted."""
    feed = context.feed
    figure = feed.amounts[0] if feed.amounts else _ADDED_UP.get(feed.name)
    if figure is None or figure not in rows or len(rows) < 2 or context.source.totals is False:
        return
    rows = rows[rows["_problem"].isna()] if rows["_problem"].notna().any() else rows
    amounts = rows[figure].astype(float).fillna(0)
    labelled, is_total = pd.Series(False, rows.index), pd.Series(False, rows.index)
    for column in (c for c in feed.columns if c.kind is Kind.TEXT and c.name in rows):
        if (own := rows[column.name].str.fullmatch(f"{_LABEL}|all", na=False)).any():
            labelled |= own
            if column.name in feed.key:
                names = rows[column.name][own]
                is_total |= own & names.str.fullmatch(_BARE).reindex(own.index, fill_value=False)
    if 0 < 2 * labelled.sum() <= (~labelled).sum():
        sums = _are_sums_of_runs(amounts.to_numpy(), labelled.to_numpy(), 1e-3)
        # Among many total return swaps, some equal a neighbour or a run of them by chance.
        sums &= (amounts != amounts.shift(1)) & (amounts != amounts.shift(-1))
        is_total |= sums & (2 * sums.sum() >= labelled.sum())

    dates = rows.get(feed.date, amounts * 0)
    days = amounts.groupby(dates, dropna=False)
    is_half = (days.transform("sum") - 2 * amounts).abs() <= 0.01
    if (is_half := is_half & (amounts > 0)).any():
        parts = (amounts != 0).groupby(dates, dropna=False).transform("sum") - 1
        at_an_end = (days.cumcount() == 0) | (days.cumcount(ascending=False) == 0)
        unnamed = at_an_end & (parts >= _FEWEST_PARTS) & bool(feed.amounts)
        is_total |= is_half & (unnamed | (labelled & (parts > 1)))
    if is_total.any():
        row = rows[is_total].iloc[0]
        name = " ".join(map(str, row.reindex(feed.key).dropna()))
        message = (
            f"line {row['_line']}: {excerpt(name)}, with {figure} {row[figure]:,.15g}, looks like "
            "a total of other rows, but is counted as a row. If it is a total, remove it, or "
            f"{context.setting(f'skip_lines = [{row._line}]')}; if not, totals = false."
        )
        context.warnings.append(with_count(message, int(is_total.sum())))

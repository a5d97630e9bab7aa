"""Recognises rows of totals, and holds the file to its grand total."""

import numpy as np
import pandas as pd

from .context import Context, excerpt
from .grid import Mask

_WORD = r"(?:grand |sub-? ?)?totals?|sum|summe|gesamt|totaal|totale"
_BARE = rf"(?i)(?:{_WORD})\s*:?"
_LABEL = rf"(?i)(?:{_WORD})\b.*|.*\btotal:?"
_FIGURE = r"[-+($€£\s]*[0-9][0-9.,'\s\xa0\u202f]*(?:[eE][-+]?[0-9]+)?[%)$€£\s]*|-"


def find_totals(cells: pd.DataFrame, is_filled: Mask, context: Context) -> Mask:
    """Rows that hold a label such as Total and otherwise only figures.

    A company can be called Total, so the row must also be unlike the others or be their sum.
    """
    totals = np.zeros(len(cells), dtype=bool)
    if len(cells) < 2:
        return totals
    first = is_filled.argmax(axis=1)
    labelled = totals.copy()
    for column in np.unique(first):
        labelled |= (first == column) & cells[column].str.fullmatch(_LABEL).to_numpy()
    ordinary = is_filled[:-1][~labelled[:-1]]
    usually_filled = ordinary.mean(axis=0) > 0.9 if len(ordinary) else False
    gappy = np.asarray((usually_filled & ~is_filled).any(axis=1))

    for column in np.unique(first[labelled]):
        rows = labelled & (first == column)
        others = cells[rows].drop(columns=column)
        figures = np.all([others[n].str.fullmatch(f"{_FIGURE}|") for n in others], axis=0)
        among_figures = cells[column][~labelled].head(1000).str.match(r"[0-9]+[-/.]").mean() > 0.9
        is_bare = cells[column][rows].str.fullmatch(_BARE).to_numpy()
        unlike = gappy[rows] & (is_bare | bool(context.feed.amounts))
        totals[rows] = figures & (among_figures | unlike)

    last = cells.iloc[-1]
    figures_only = last.str.fullmatch(f"{_FIGURE}|").sum() >= len(last) - labelled[-1]
    if figures_only and (labelled[-1] or first[-1] > 0) and (len(cells) > 2 or totals[-1]):
        parts = cells.iloc[:-1][~totals[:-1]]
        stated = last[last.str.fullmatch(_FIGURE) & (last != "-")]
        adds_up = any(_adds_up(parts[n], text) for n, text in stated.items())
        is_grand = (
            totals[-1] and last.str.fullmatch(_BARE).any() and "sub" not in "".join(last).lower()
        )
        if is_grand and context.feed.amounts and len(stated) and not adds_up:
            context.incomplete(
                f"the total {excerpt(' '.join(stated))} is not the sum of the rows above it.",
                int(cells.index[-1]),
            )
        totals[-1] |= adds_up and (labelled[-1] or gappy[-1])
    totals[-1] |= _is_labelled_sum(cells[~totals | (np.arange(len(cells)) == len(cells) - 1)])
    for line in cells.index[totals][:20]:
        context.notes.append(f"line {line} is a total")
    return totals


def _is_labelled_sum(cells: pd.DataFrame) -> bool:
    """A last row with the date of the others, Total for its name, and their sums."""
    last, parts = cells.iloc[-1], cells.iloc[:-1]
    if len(parts) < 2 or not last.str.fullmatch(_BARE).any():
        return False
    stated = last[last.str.fullmatch(_FIGURE) & (last != "-") & (last != parts.iloc[-1])]
    return len(stated) > 0 and all(_adds_up(parts[n], text) for n, text in stated.items())


def _adds_up(parts: pd.Series, total: str) -> bool:
    """Under either decimal mark, to within the rounding of the figures; or as a count of rows."""
    for mark in ".,":
        texts = pd.concat([parts, pd.Series([total], dtype="str")]).str.replace("(", "-")
        plain = texts.str.replace(rf"[^0-9eE{mark}-]", "", regex=True).str.replace(",", ".")
        numbers = pd.to_numeric(plain, errors="coerce").fillna(0).to_numpy(dtype=float)
        decimals = len(plain.iloc[-1].partition(".")[2])
        rounding = 10.0**-decimals * np.sqrt(len(parts))
        stated, summed = numbers[-1], numbers[:-1].sum()
        if stated and abs(summed - stated) <= rounding + 1e-9 * abs(stated):
            return True
    return total == str(len(parts))

"""Lets the markup take effect, now that it is known what each column is read as."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....core.columns import Kind
from ....core.settings.sources import Unit
from ..context import Context, excerpt
from ..grid import filled_cells, with_cells
from ..header import known_names, split_unit
from ..matching import listed
from . import faults
from .currencies import currency_problems
from .faults import described, warn
from .markup import Markup
from .sheet import State, column_letters
from .shown import WORDS, needs_sign, shown
from .uses import Use, origins, uses_of

_AMBIGUOUS = r"[^0-9]*[1-9][0-9]{0,2}[.,][0-9]{3}[^0-9]*"
_COUNTS = ("obligors", "defaults")
"""Whole numbers that add up, as amounts do."""
_UNREADABLE = "#VALUE!"
_ONE_FORMAT = "Give the whole column one format."
_BY_A_HUNDRED = re.compile(r"(?i)/ *100(\.0*)?\b|\b0?\.01\b|\b1e-2\b")
_BY_THOUSANDS = re.compile(r"(?i)\* *1_?000|\b1(_?000)+(\.0*)? *\*|\b1e[369]\b")


@dataclass(frozen=True)
class Displayed:
    text: pd.DataFrame
    problems: pd.Series
    """By line: why its row cannot be read."""
    is_wide: bool = False
    """If so, a line makes many rows, and the problem is only that of those that cannot be typed."""

    def rejecting(self, rows: pd.DataFrame) -> pd.DataFrame:
        if self.problems.empty:
            return rows
        found = rows["_line"].map(self.problems).astype("str")
        if self.is_wide:
            found = found.where(rows["_problem"].notna())
        return rows.assign(_problem=found.fillna(rows["_problem"]))


def as_displayed(
    text: pd.DataFrame, stored: pd.DataFrame, markup: Markup | None, context: Context
) -> Displayed:
    """`text` is what a layout or feed SQL has made of `stored`, which the markup is about."""
    problems = [pd.Series([], dtype="str")]
    if markup is None:
        return Displayed(text, problems[0])
    if markup.cells.empty and not markup.hidden_columns and context.sql is None:
        return Displayed(text, problems[0])
    uses, origin = uses_of(text, context), origins(text, stored, context)
    context.exact_columns |= {name for name, old in origin.items() if old in context.exact_columns}
    read = {name: old for name, old in origin.items() if name in uses}
    _warn_of_hidden_columns(
        {old for name, old in read.items() if uses[name].matters}, markup, context
    )
    marks = markup.cells[markup.cells["line"].isin(stored.index)]
    if context.sql is not None:
        problems.append(_under_sql(marks, set(origin.values()), text.index, markup, context))
    marks = marks.merge(pd.DataFrame({"row": np.arange(len(text)), "line": text.index}))

    by_use: dict[Use, list[str]] = {}
    for name in read:
        by_use.setdefault(uses[name], []).append(name)
    changes, is_filled = [], filled_cells(text)
    for use, names in by_use.items():
        targets = {
            "header": [read[name] for name in names],
            "place": text.columns.get_indexer(pd.Index(names)),
        }
        if (own := marks.merge(pd.DataFrame(targets))).empty:
            continue
        # Feed SQL may have given a merged cell a value of its own.
        is_covered = own["merge"].notna() & own["number"].notna()
        own = own[~(is_covered & is_filled[own["row"], own["place"]])]
        spelt, found = _apply(own, use, text, markup, context)
        if use.column.kind is Kind.AMOUNT:
            found.append(currency_problems(own, use.column.name, text, uses, markup, context))
        failed = pd.concat([problems[0], *found]).groupby(level=0).first()
        if use.is_wide or use.column.kind is Kind.DATE:
            spelt = pd.Series(_UNREADABLE, failed.index, dtype="str").combine_first(spelt)
        changes.append(own.loc[spelt.index].assign(text=spelt, column=own["place"][spelt.index]))
        problems.append(failed.set_axis(pd.Index(own["line"][failed.index])))
    text = with_cells(text, pd.concat(changes)) if changes else text
    is_wide = any(use.is_wide for use in by_use)
    return Displayed(text, pd.concat(problems).groupby(level=0).first(), is_wide)


def check_lookup(markup: Markup, own: Context, context: Context) -> None:
    """Feed SQL sees the stored values of a lookup. `own` is the context of its file."""
    own.sql, own.source = context.sql, context.source
    _under_sql(markup.cells, set(), pd.Index([]), markup, own)
    context.warnings += [f"{own.name} {warning}" for warning in own.warnings]


def _apply(
    marks: pd.DataFrame, use: Use, text: pd.DataFrame, markup: Markup, context: Context
) -> tuple[pd.Series, list[pd.Series]]:
    """For cells of one use: new text for some, and problems of some."""
    kind, errors = use.column.kind, faults.errors_among(marks, context)
    spelt = marks["text"][marks["merge"].notna() & marks["number"].notna()]
    # Among figures that are written with their sign, one without would be rejected.
    written = markup.where(marks, lambda section: section.sign)
    is_written = len(written) or marks["text"][marks["as_text"]].str.contains("(?i)%|bp").any()
    among = replace(use, unit=Unit.PERCENT) if is_written and use.unit is None else use
    for _, alike in marks[marks["section"] > 0].groupby("section"):
        section = markup.sections[alike["section"].iloc[0]]
        own = shown(alike, section, among if section.percent else use, context)
        spelt = own.astype("str").combine_first(spelt)
    if not use.matters:
        faults.warn_of_errors(errors, "and its segment is left empty", context)
        lacking = marks[marks["state"] == State.NO_RESULT]
        message = "is a formula with no stored result, and its segment is left empty."
        warn(lacking, f"{message} {faults.NO_RESULT_REMEDY}", context)
        return spelt, []
    faults.check_formulas(marks, markup, context)
    _warn_of_doubts(marks, use, markup, context)
    if use.is_wide:  # Publishers of series mark a day with no quote so.
        errors = errors[errors["text"] != "#N/A"]
    problems = [faults.error_problems(errors, context), faults.sum_problems(marks, context)]
    if kind is Kind.AMOUNT or use.column.name in _COUNTS:
        problems.append(faults.merge_problems(marks))
    if kind is Kind.DATE and markup.from_1904:
        problems.append(
            described(marks[marks["number"] < 100_000]) + " is a bare number in a workbook that "
            "counts days from 1904, so it could be either of two dates. Format it as a date."
        )
    elif kind not in (*WORDS, Kind.DATE):
        problems.append(
            described(markup.where(marks[marks["number"] > 0], lambda section: section.negative))
            + " holds a positive number, which "
            "its format shows as negative. Store the sign that is meant, in a plain format."
        )
        bare = _without_percent_sign(marks, markup)
        doubt = " among cells with a percent sign, which leaves its unit in doubt."
        if needs_sign(use):
            problems.append(described(bare) + " shows " + bare["text"] + f"{doubt} {_ONE_FORMAT}")
        elif len(bare) and kind is Kind.FRACTION and use.unit is None:
            shows = f"shows {bare['text'].iloc[0]}{doubt}"
            warn(bare, f"{shows} It is read as a fraction. {_ONE_FORMAT}", context)
        spelt = _numbers_as_text(marks, text, context).combine_first(spelt)
    return spelt, problems


def _numbers_as_text(marks: pd.DataFrame, text: pd.DataFrame, context: Context) -> pd.Series:
    """Stored fractions are spelt with a point, so the text among them must be as well."""
    typed = marks[marks["as_text"]]
    typed = typed[text.columns[typed["place"]].isin(context.exact_columns)]
    if context.source.decimal == ",":
        return typed["text"].str.translate(str.maketrans(",.", ".,")).astype("str")
    if context.source.decimal is None:
        doubtful = typed[typed["text"].str.fullmatch(_AMBIGUOUS)]
        setting = context.setting('decimal = "." or decimal = ","')
        message = "is text among numbers, and is read with a point as its decimal mark."
        warn(doubtful, f"{message} To say which it has, {setting}.", context)
    return typed["text"][:0]


def _without_percent_sign(marks: pd.DataFrame, markup: Markup) -> pd.DataFrame:
    """Under `LGD (%)` and among cells that show 45%, a bare 0.45 has probably lost its format."""
    signed = markup.where(marks, lambda section: section.percent)
    bare = markup.where(marks, lambda section: not (section.percent or section.sign))
    return bare[bare["column"].isin(signed["column"]) & bare["number"].abs().between(0, 1, "right")]


def _warn_of_doubts(marks: pd.DataFrame, use: Use, markup: Markup, context: Context) -> None:
    struck = marks[marks["struck"] & ~marks["line"].isin(markup.struck_lines)]
    warn(struck, "is struck through, and read all the same. Clear it, or its format.", context)
    concealed = marks[marks["concealed"]]
    if use.column.kind in (*WORDS, Kind.BOOLEAN):
        concealed = markup.where(concealed, lambda section: not section.words)
    message = "holds a value that its format hides, and that is read. Clear it, or its format."
    warn(concealed, message, context)


def _warn_of_hidden_columns(read: set[str], markup: Markup, context: Context) -> None:
    chosen = context.source.columns.values()
    hidden = [
        f'{column_letters(column)} ("{header}")'
        for column, header in markup.hidden_columns.items()
        if header in read and header not in chosen
    ]
    if hidden and context.sql is None:
        columns = f"column {hidden[0]} is" if len(hidden) == 1 else f"columns {listed(hidden)} are"
        context.warnings.append(
            f"the {columns} hidden, and read all the same. Unhide or delete what is hidden, or "
            f"confirm it with columns under [feeds.{context.feed.name}]."
        )


def _under_sql(
    marks: pd.DataFrame, repeated: set[str], lines: pd.Index, markup: Markup, context: Context
) -> pd.Series:
    """The query computes with stored values, so it is told what they leave out."""
    named = marks[
        marks["header"].isin(list(filter(known_names(context), marks["header"].unique())))
    ]
    is_kept = named["line"].isin(lines)
    # An empty cell may be the very reason that its row is filtered out.
    faults.check_formulas(named[~is_kept | ~named["header"].isin(repeated)], markup, context)
    dropped = faults.errors_among(named[~is_kept], context)
    faults.warn_of_errors(dropped, f"which is NULL to {context.source.sql}", context)

    computed = named[~named["header"].isin(repeated)]
    merged = computed[computed["merge"].notna() & computed["number"].notna()]
    message = f"is under a merged number, and is NULL to {context.source.sql}. Unmerge the cells."
    warn(merged, message, context)
    scaled = markup.where(computed, lambda section: section.percent or section.scale)
    exponents = [0, *(unit.exponent for unit in context.source.units.values())]
    headed = [header for header in scaled["header"].unique() if split_unit(header)[1]]
    query = context.sql or ""
    divides = min(exponents) or _BY_A_HUNDRED.search(query)
    multiplies = max(exponents) or _BY_THOUSANDS.search(query)
    again = markup.where(scaled, lambda own: bool(divides if own.percent else multiplies))
    scaled = scaled[scaled["header"].isin(headed) | scaled.index.isin(again.index)]
    if len(scaled):
        message = (
            f"is {scaled['text'].iloc[0]} to {context.source.sql}, though its format scales it."
        )
        warn(scaled, f"{message} See that neither the query nor units scales it again.", context)
    labelled = markup.where(computed, lambda section: section.magnitude > section.scale)
    if len(labelled) and not multiplies:
        words = markup.sections[labelled["section"].iloc[0]].words
        message = f"is {labelled['text'].iloc[0]} to {context.source.sql}, but shows with"
        warn(labelled, f"{message} {excerpt(words)}. Scale it there, or with units.", context)
    errors = faults.errors_among(computed, context)
    return faults.error_problems(errors, context).set_axis(pd.Index(errors["line"]))

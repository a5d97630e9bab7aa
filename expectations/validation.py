"""Runs checks on a frame, and says which rows fail each.

An expectation costs milliseconds before it looks at a row. Most judge each value on its own, so
they see each distinct value once, and a backfill does not put the same question twice. Nor does it
ask a range about numbers that lie between two which that range has passed.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from hashlib import sha256
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .engine import evaluate, failing_rows
from .verdicts import Check, Verdict, columns_of

_VALUE_BY_VALUE = {
    f"expect_column_values_to_{rule}"
    for rule in ("be_between", "be_in_set", "not_be_in_set", "be_null", "match_regex")
}
_FEW_VALUES, _MOST_REMEMBERED = 20_000, 10_000
_remembered: dict[tuple[str, ...], NDArray[np.intp]] = {}
_passed: dict[str, tuple[float, float]] = {}


def validate(
    frame: pd.DataFrame, checks: Sequence[Check], parameters: Mapping[str, Any]
) -> list[Verdict]:
    """A verdict for each check that applies: one of Lossbook's own needs its column and limit."""
    applying = [
        replace(check, arguments={k: _resolved(v, parameters) for k, v in check.arguments.items()})
        for check in checks
    ]
    applying = [check for check in applying if check.file or _applies(check, frame)]
    spans = {id(check): span for check in applying if (span := _span(check, frame))}
    if len(frame) > _FEW_VALUES:
        ranges = [check for check in applying if id(check) in spans]
        ends = pd.DataFrame({check.arguments["column"]: spans[id(check)] for check in ranges})
        for verdict in _by_value(ends, ranges):
            if verdict.passed:
                _note_passed(verdict.check, spans[id(verdict.check)])
    asked = [c for c in applying if id(c) not in spans or not _has_passed(c, spans[id(c)])]
    simple = [check for check in asked if _judges_each_value_alone(check)]
    others = [check for check in asked if not _judges_each_value_alone(check)]
    verdicts = {id(v.check): v for v in (*_by_value(frame, simple), *evaluate(frame, others))}
    for identity, verdict in verdicts.items():
        if verdict.passed and identity in spans:
            _note_passed(verdict.check, spans[identity])
    return [verdicts.get(id(c)) or Verdict(c, True, np.zeros(0, np.intp)) for c in applying]


def _span(check: Check, frame: pd.DataFrame) -> tuple[float, float] | None:
    """The least and the greatest of the numbers that a range is asked about."""
    if check.expectation.endswith("be_between") and _judges_each_value_alone(check):
        values = frame[check.arguments["column"]]
        if values.dtype.kind in "if" and values.notna().any():
            return values.min(), values.max()
    return None


def _bounds(check: Check) -> str:
    return repr({name: value for name, value in check.arguments.items() if name != "column"})


def _has_passed(check: Check, span: tuple[float, float]) -> bool:
    low, high = _passed.get(_bounds(check), (np.inf, -np.inf))
    return low <= span[0] and span[1] <= high


def _note_passed(check: Check, span: tuple[float, float]) -> None:
    low, high = _passed.get(_bounds(check), span)
    _passed[_bounds(check)] = min(low, span[0]), max(high, span[1])


def _resolved(value: Any, parameters: Mapping[str, Any]) -> Any:
    if isinstance(value, dict) and value.get("$PARAMETER") in parameters:
        value = parameters[value["$PARAMETER"]]
    # pandas compares a column of dates only with a time of day.
    return datetime.combine(value, time()) if type(value) is date else value


def _applies(check: Check, frame: pd.DataFrame) -> bool:
    return set(columns_of(check)) <= set(frame) and None not in check.arguments.values()


def _judges_each_value_alone(check: Check) -> bool:
    qualified = {"mostly", "row_condition"} & set(check.arguments)
    return check.file is None and check.expectation in _VALUE_BY_VALUE and not qualified


def _by_value(frame: pd.DataFrame, checks: Sequence[Check]) -> Iterator[Verdict]:
    names = [check.arguments["column"] for check in checks]
    factorised = {name: pd.factorize(frame[name], use_na_sentinel=False) for name in set(names)}
    values = {name: pd.Series(distinct) for name, (_, distinct) in factorised.items()}
    questions = [_question(check, values[name]) for check, name in zip(checks, names, strict=True)]
    answers = {q: _remembered[q] for q in questions if q in _remembered}
    for few in (True, False):
        asked = {
            question: check
            for question, check, name in zip(questions, checks, names, strict=True)
            if question not in answers and (len(values[name]) <= _FEW_VALUES) is few
        }
        found = dict(zip(asked, _failing_values(list(asked.values()), values), strict=True))
        answers |= found
        if len(_remembered) > _MOST_REMEMBERED:
            _remembered.clear()
        _remembered.update(found if few else {})
    for check, name, question in zip(checks, names, questions, strict=True):
        failing = np.flatnonzero(np.isin(factorised[name][0], answers[question]))
        yield Verdict(check, not len(failing), failing)


def _question(check: Check, values: pd.Series) -> tuple[str, ...]:
    digest = sha256(pd.util.hash_pandas_object(values, index=False).to_numpy().tobytes())
    return check.expectation, repr(check.arguments), str(values.dtype), digest.hexdigest()


def _failing_values(
    checks: Sequence[Check], values: Mapping[str, pd.Series]
) -> list[NDArray[np.intp]]:
    """Short columns are padded with their last value, so that all fit in one frame."""
    columns = {name: values[name] for check in checks for name in columns_of(check)}
    rows = np.arange(max(map(len, columns.values()), default=0))
    padded = {name: v.array.take(np.minimum(rows, len(v) - 1)) for name, v in columns.items()}
    return failing_rows(pd.DataFrame(padded), checks)

import numpy as np
import pandas as pd
import pytest

from lossbook.expectations.engine import evaluate, failing_rows
from lossbook.expectations.validation import validate
from lossbook.expectations.verdicts import Check


def test_remembered_answers_are_those_that_great_expectations_gives_afresh():
    random = np.random.default_rng(1)
    checks = [
        Check("range", None, "expect_column_values_to_be_between", {"column": "x"} | bounds)
        for bounds in (
            {"min_value": 0, "max_value": 3},
            {"min_value": 0, "max_value": 3, "strict_min": True},
            {"max_value": 2},
        )
    ]
    outcomes = set()
    for _ in range(25):
        frame = pd.DataFrame({"x": random.choice([np.nan, -1, 0, 1, 2, 2.5, 3, np.inf], 2)})
        quick, afresh = validate(frame, checks, {}), evaluate(frame, checks)
        assert [list(v.failing) for v in quick] == [list(v.failing) for v in afresh]
        outcomes |= {verdict.passed for verdict in quick}
    assert outcomes == {True, False}


def test_one_bad_value_is_found_among_many():
    frame = pd.DataFrame({"x": np.linspace(10, 11, 30_000), "y": np.linspace(10, 11, 30_000)})
    frame.loc[777, "y"] = 12
    kind, bounds = "expect_column_values_to_be_between", {"min_value": 10, "max_value": 11.5}
    verdicts = validate(frame, [Check(c, None, kind, {"column": c} | bounds) for c in "xy"], {})
    assert [list(verdict.failing) for verdict in verdicts] == [[], [777]]


def test_failing_rows_are_those_of_a_whole_validation():
    frame = pd.DataFrame(
        {
            "number": [np.nan, -np.inf, 0, 1, 2.5],
            "text": ["a", None, "b", "A1", ""],
            "flag": [True, False, True, True, False],
            "day": pd.to_datetime(["2024-03-11", None, "1899-01-01", "2024-03-12", "2030-01-01"]),
            "blank": np.nan,
        }
    ).set_axis([9, 7, 5, 3, 1])
    rules = [
        ("be_between", "number", {"min_value": 0, "strict_min": True}, [1, 2]),
        ("be_between", "number", {"min_value": 0, "max_value": 1}, [1, 4]),
        ("be_between", "day", {"max_value": pd.Timestamp("2024-03-11").to_pydatetime()}, [3, 4]),
        ("be_between", "blank", {"min_value": 0}, []),
        ("be_in_set", "text", {"value_set": ["a", "b"]}, [3, 4]),
        ("be_in_set", "flag", {"value_set": [False]}, [0, 2, 3]),
        ("not_be_in_set", "number", {"value_set": [0]}, [2]),
        ("be_null", "text", {}, [0, 2, 3, 4]),
        ("be_null", "blank", {}, []),
        ("match_regex", "text", {"regex": "^[a-z]$"}, [3, 4]),
    ]
    checks = [
        Check(rule, None, f"expect_column_values_to_{rule}", {"column": column} | terms)
        for rule, column, terms, _ in rules
    ]
    expected = [rows for *_, rows in rules]
    assert [list(rows) for rows in failing_rows(frame, checks)] == expected
    assert [list(verdict.failing) for verdict in evaluate(frame, checks)] == expected


def test_a_check_that_cannot_be_evaluated_never_passes():
    check = Check("odd", None, "expect_column_values_to_match_regex", {"column": "x", "regex": "("})
    with pytest.raises(RuntimeError, match="odd: it cannot be evaluated"):
        validate(pd.DataFrame({"x": ["a"]}), [check], {})

"""Expected values are worked by hand."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lossbook.report.charts import Axis, amount_axis, line_chart, log_axis, waterfall
from lossbook.report.wording import level, money, money_beside, odds, percent
from support.pages import shows

AMOUNTS = st.just(0.0) | st.floats(1e-3, 1e16) | st.floats(-1e16, -1e-3)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (46_333_363_239, "46.3bn"),
        (999_600, "1.00m"),
        (-812_345, "−812k"),
        (1021.4, "1,021"),
        (4.5, "4.50"),
        (0.000123, "0.000123"),
        (0, "0"),
        (None, "–"),
        (float("nan"), "–"),
    ],
)
def test_an_amount_has_a_readable_unit(value, shown):
    assert money(value) == shown


@given(AMOUNTS)
def test_an_amount_is_rounded_and_no_more(value):
    assert shows(money(value), value)


@pytest.mark.parametrize(
    ("column", "shown"),
    [
        ((20.3e9, 61.2e6), ["20.30bn", "0.06bn"]),
        ((1.329e9, 928e6), ["1,329m", "928m"]),
        ((2.6e6, -6058), ["2.60m", "−0.01m"]),
        ((0.05, 0.0012), ["0.0500", "0.0012"]),
    ],
)
def test_the_amounts_of_a_column_share_a_unit(column, shown):
    assert [money_beside(value, column[0]) for value in column] == shown


def test_a_small_chance_is_not_shown_as_none():
    shown = percent(0.0002), level(1 - 0.999), level(1e-7), odds(0.00099151)
    assert shown == ("<0.1%", "0.1%", "0.00001%", "1 in 1,010")


@given(st.lists(AMOUNTS, min_size=1))
def test_an_axis_holds_its_values_and_its_labels_are_true_and_distinct(values):
    axis = amount_axis(values)
    assert all(0 <= axis.place(value) <= 100 for value in values)
    assert 2 <= len({label for _, label in axis.ticks}) == len(axis.ticks) <= 7
    assert all(shows(label, value) for value, label in axis.ticks)


def test_a_logarithmic_axis_spaces_powers_evenly():
    axis = log_axis([0.002, 0.5])
    placed = [(axis.place(value), label) for value, label in axis.ticks]
    assert placed == [(0, "0.1%"), (33.33, "1%"), (66.67, "10%"), (100, "100%")]


def test_each_step_of_a_waterfall_starts_where_the_last_ended():
    assert [(bar.start, bar.end, bar.style) for bar in waterfall([-1, 4, -2])] == [
        (25, 25, "opening"),
        (25, 0, "fall"),
        (0, 100, "rise"),
        (100, 50, "fall"),
        (50, 50, "closing"),
    ]


@given(st.lists(st.floats(0, 1), min_size=2, max_size=8))
def test_the_names_at_the_ends_of_lines_stay_apart_and_inside(ends):
    series = {f"G{n}": [(0, 0), (1, end)] for n, end in enumerate(ends)}
    heights = sorted(line.label_at for line in line_chart("", series, *[Axis(0, 1)] * 2).lines)
    assert heights[0] >= 0 and heights[-1] <= 100
    assert all(lower - upper > 6 for upper, lower in pairwise(heights))

"""The expected values are those of the same book with loans in the derivatives' place."""

import pytest
from pandas.testing import assert_frame_equal

from lossbook.tasks.portfolio.stages.risk import creditrisk_plus, simulation_default, vasicek
from lossbook.tasks.stress.stages.reverse_stress import reverse_stress
from support.books import book_tables, with_derivatives
from support.stages import call

LOANS = book_tables(
    {
        "obligor_id": ["a", "b", "c"],
        "pd": [0.02, 0.01, 1],
        "defaulted": [False, False, True],
        "sector": ["energy", "banks", "banks"],
    },
    {"exposure_id": ["1", "2", "3", "4"], "obligor_id": ["a", "a", "b", "c"], "ead": [9, 4, 7, 5]},
)
SETTINGS = {"portfolio": {"scenarios": 8000}, "stress": {"reverse": {"losses": [2]}}}


@pytest.mark.parametrize("stage", [vasicek, simulation_default, creditrisk_plus, reverse_stress])
def test_a_derivative_defaults_with_its_obligor_as_a_loan_would(stage):
    expected = call(stage, settings=SETTINGS, **LOANS)
    found = call(stage, settings=SETTINGS, **with_derivatives(LOANS, ["2", "3", "4"]))
    assert found.keys() == expected.keys()
    for name, rows in expected.items():
        assert_frame_equal(found[name], rows, check_exact=True)

import pytest

from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.portfolio.stages.concentration import concentrations
from support.books import book_tables
from support.stages import call


def test_a_group_is_one_name_and_defaulters_stay_out():
    book = book_tables(
        {
            "obligor_id": list("abcde"),
            "pd": 0.01,
            "defaulted": [False, False, False, False, True],
            "group_id": ["g", "g", None, None, None],
            "sector": ["x", "y", "y", "y", "x"],
        }
    )
    rows = call(concentrations, **book)["concentrations"].set_index("dimension")
    assert rows["herfindahl"].to_dict() == {"name": 0.375, "sector": 0.625, "country": 1}
    assert rows["largest"].tolist() == ["group g", "y", "(none)"]


def test_a_book_with_no_ead_is_skipped():
    with pytest.raises(Skip):
        call(concentrations, **book_tables({"obligor_id": ["a"], "pd": 0.01, "ead": 0.0}))

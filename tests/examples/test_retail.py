import pytest

from support.projects import query
from support.reader import follow_example


@pytest.mark.parametrize(("name", "loans"), [("german_credit", 1000), ("taiwan_cards", 30_000)])
def test_every_loan_is_scored_graded_and_measured(public_data, tmp_path, name, loans):
    folder, _ = follow_example(name, tmp_path, public_data)
    graded = """
        SELECT count(scores.rating) FROM published.scorecard_pds AS scores
        JOIN published.exposure_risk AS risk USING (obligor_id)
        WHERE risk.defaulted OR abs(risk.pd / scores.pd - 1) < 1e-12"""
    assert query(folder, graded) == [(loans,)]
    assert query(folder, "SELECT auc > 0.75 FROM published.scorecard_fit") == [(True,)]

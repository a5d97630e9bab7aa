"""`explain` between two dates, two versions and two profiles of a warehouse."""

import pytest
from pytest import approx

from lossbook import flows
from lossbook.core.errors import WarehouseError
from support.projects import MONDAY, QUICK, TUESDAY, deliver, exposures, project, query, run

TOTALS = """
    SELECT
        (SELECT sum(expected_loss) FROM history.exposure_risk WHERE run_id = '{0}'),
        (SELECT sum(ecl) FROM history.ecl WHERE run_id = '{0}'),
        (SELECT rwa FROM history.capital_summary WHERE run_id = '{0}'),
        (SELECT value FROM history.portfolio_risk
         WHERE run_id = '{0}' AND measure = 'economic_capital' AND confidence = 0.999)
"""
MEASURES = ["expected_loss", "provisions", "rwa", "economic_capital"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    settings = f"{QUICK}[profiles.strict]\nexposures.supervisory_lgd.senior_corporate = 0.6"
    folder = project(tmp_path_factory.mktemp("explain"), settings)
    assert run(folder).published and run(folder, profile="strict").published
    deliver(folder, exposures=exposures(drawn=(150, 200, 300)))
    assert run(folder).version == 2
    deliver(folder, exposures_later=exposures(TUESDAY, (150, 180, 300, 50)))
    assert run(folder).published
    return folder


@pytest.mark.parametrize(
    ("before", "after", "losses"),
    [
        # PD x LGD x EAD. A is 1% and B is 2%.
        (f"{MONDAY}/1", f"{MONDAY}/2", {"balances": 0.01 * 0.4 * 50}),
        (f"{MONDAY}/1", f"{MONDAY}/strict", {"settings": 0.2 * (1 + 4 + 1.5)}),
        (MONDAY, TUESDAY, {"balances": -0.02 * 0.4 * 20, "new_business": 0.01 * 0.4 * 50}),
    ],
)
def test_the_parts_in_sql_add_up_to_the_published_change(folder, before, after, losses):
    explanation = flows.explain(folder, before, after)
    rows = explanation.parts.query("measure == 'expected_loss' and change != 0")
    assert dict(zip(rows.part, rows.change, strict=True)) == approx(losses)
    old, new = (
        query(folder, TOTALS.format(run_id))[0]
        for run_id in (explanation.from_run_id, explanation.to_run_id)
    )
    sums = "SELECT measure, sum(change) FROM audit.explanations WHERE to_run_id = '{}' GROUP BY ALL"
    in_sql = dict(query(folder, sums.format(explanation.to_run_id)))
    for measure, start, end in zip(MEASURES, old, new, strict=True):
        assert in_sql[measure] == approx(end - start, rel=1e-12)


def test_it_is_kept_once_and_is_part_of_the_record(folder, lossbook):
    flows.explain(folder, MONDAY, TUESDAY)
    entries = query(folder, "SELECT count(*) FROM audit.ledger")
    shown = lossbook("-C", folder, "explain", MONDAY, TUESDAY)
    assert shown.returncode == 0 and "Expected loss: moved most" in shown.stdout
    assert query(folder, "SELECT count(*) FROM audit.ledger") == entries
    assert lossbook("-C", folder, "verify").returncode == 0


def test_only_published_runs_can_be_explained(folder):
    with pytest.raises(WarehouseError, match="is refused, so it has no figures"):
        flows.explain(folder, MONDAY, run(folder, "2024-03-13").run_id)
    with pytest.raises(WarehouseError, match="has no version 3 for profile default"):
        flows.explain(folder, MONDAY, f"{MONDAY}/3")

"""Each check of the results is shown to fail on a result that has been spoilt for it."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from lossbook.core.frames import to_arrow
from lossbook.core.tables import all_tables
from lossbook.tasks.engine.stage import fallbacks
from lossbook.tasks.quality.results import check_results
from support.projects import project, run

MATRIX = "from,A,B,D\nA,0.9,0.09,0.01\nB,0.1,0.8,0.1\n"
SETTINGS = (
    'ratings = { scale = ["A", "B", "D"], estimator = "supplied" }\nportfolio.scenarios = 20_000'
)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run(project(tmp_path_factory.mktemp("results"), SETTINGS, transition_matrix=MATRIX))


def refusals(result, name, spoil):
    frames = {n: result.table(n) for n, t in all_tables().items() if not t.audit}
    frames[name] = spoil(result.table(name))
    tables = {n: to_arrow(f, all_tables()[n].columns) for n, f in frames.items() if len(f)}
    return {found.check_name for found in check_results(tables, result.as_of, {}) if found.refuses}


def changed(column, how):
    return lambda rows: rows.assign(**{column: how(rows[column].to_numpy())})


def test_sound_results_pass(result):
    assert refusals(result, "exposure_risk", lambda rows: rows) == set()


@pytest.mark.parametrize(
    ("table", "spoil", "check"),
    [
        ("transition_matrices", changed("probability", lambda p: p * 0.999), "rows_sum_to_one"),
        ("pd_curves", changed("cumulative_pd", lambda p: p[::-1]), "curves_never_fall"),
        ("exposure_risk", changed("irb_rwa", lambda x: x * [1, np.nan, 1]), "nothing_missing"),
        ("exposure_risk", changed("irb_rwa", lambda x: x * [1, np.inf, 1]), "nothing_missing"),
        ("exposure_risk", changed("exposure_id", lambda _: "L0"), "keys_unique"),
        ("exposure_risk", changed("ead", lambda x: x + 0.01), "ead_adds_up"),
        ("exposure_risk", changed("expected_loss", lambda x: x * 1.001), "expected_loss_adds_up"),
        ("risk_contributions", changed("value", lambda x: x * 1.001), "obligors_add_up"),
        ("reconciliation", changed("rows_in_result", lambda _: 2), "rows_reach_the_result"),
    ],
)
def test_a_spoilt_result_is_refused(result, table, spoil, check):
    assert check in refusals(result, table, spoil)


def test_a_limit_that_binds_nothing_and_a_path_with_no_downgrades_draw_warnings(tmp_path):
    path = "date,scenario,period,credit_factor\n2024-03-01,down,2024-06-30,-2\n"
    path += "2024-03-01,down,2024-09-30,-2\n"
    files = {"limits": "group_id,amount\na,50\nB,900\n", "scenarios": path}
    settings = 'portfolio.models = []\nfeeds.scenarios.wide = true\ncapital.home_sovereigns = ["Q"]'
    result = run(project(tmp_path, settings, **files))
    warned = result.table("checks").query("not passed").set_index("check_name").message
    assert set(warned.index) == {"limits_bind", "names_agree", "paths_migrate"}
    assert "limits on a bind nothing" in warned["limits_bind"]
    assert "Q" in set(result.table("fallbacks").subject)


def test_flagged_fallbacks_warn_once_for_each_stage_and_setting():
    rows = [
        fallbacks("a.minimum", ["A", "B", "C"], "Too few.", warn=True).assign(stage="one"),
        fallbacks("a.minimum", ["D"], "A note.").assign(stage="one"),
        fallbacks("a.minimum", ["E"], "Too few.", warn=True).assign(stage="two"),
        fallbacks("a.floor", ["F"], "A note.").assign(stage="two").drop(columns="warning"),
    ]
    tables = {"fallbacks": to_arrow(pd.concat(rows), all_tables()["fallbacks"].columns)}
    failed = [found for found in check_results(tables, date.min, {}) if not found.passed]
    assert [(found.subject, found.check_name, found.severity, str(found)) for found in failed] == [
        ("one", "a.minimum", "warn", "A: Too few. (2 more like it)"),
        ("two", "a.minimum", "warn", "E: Too few."),
    ]

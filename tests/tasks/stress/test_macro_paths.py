import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri

from lossbook.core.errors import ModelError
from lossbook.models.one_factor import conditional_pd
from support.projects import QUICK, project, run
from support.stages import table
from support.stressed_banks import AS_OF, GRADES, factor_scenario, feeds, run_stages

SUPPLIED = {"estimator": "supplied"}


def projected(factors, inputs=None, correlation=0.15, **paths):
    inputs = (inputs or feeds()) | {"scenarios": factor_scenario("bad", factors)}
    settings = {"cycle": {"correlation": correlation}, "ratings": SUPPLIED}
    tables = run_stages(inputs, stress={"paths": paths}, **settings)
    return tables["stress_results"].pivot(index="period", columns="measure", values="value"), tables


def one_loan(rating=None, **obligor):
    inputs = feeds()
    loan = inputs["exposures"][:1].assign(drawn=1000.0, undrawn=0.0, origination_rating="BBB")
    ratings = rating and table("ratings", [{"obligor_id": "N0", "date": AS_OF, "rating": rating}])
    return inputs | {
        "obligors": inputs["obligors"][:1].assign(**obligor),
        "exposures": loan,
        "ratings": ratings,
    }


def test_a_retail_loan_follows_the_closed_forms():
    rows, _ = projected([-2] * 8, one_loan(pd=0.02, exposure_class="retail_other"))
    rate = conditional_pd(0.02, 0.15, -2)
    lgd = ndtr(ndtri(rate) - (ndtri(0.02) - ndtri(0.008)) / np.sqrt(0.85)) / rate
    left = (1 - rate) ** (np.arange(9) / 4)
    assert rows.stage_3_ead.to_numpy() == approx(1000 * (1 - left))
    assert rows.default_rate[1:].to_numpy() == approx(1 - left[1])
    assert rows.cumulative_credit_loss[8] == approx(1000 * (1 - left[8]) * lgd)
    # A default whose best estimate is its LGD has no IRB RWA.
    assert rows.irb_rwa.to_numpy() == approx(rows.irb_rwa[0] * left)


def test_a_rated_loan_is_the_mean_of_runs_in_each_grade():
    # With no correlation the cycle is idle, so that any day's ordinary run gives each grade's cost.
    rows, tables = projected([-2] * 4, one_loan("BBB"), correlation=0)
    cells = tables["stress_matrices"].query("period == 1")
    quarter = cells.pivot(index="from_rating", columns="to_rating", values="probability")
    chance = np.linalg.matrix_power(quarter.loc[GRADES, GRADES].to_numpy(), 4)[3]
    runs = [run_stages(one_loan(g), ratings=SUPPLIED, cycle={"correlation": 0}) for g in GRADES]
    costs = pd.concat(tables["capital_summary"] for tables in runs)
    for measure in ("provisions", "sa_rwa", "irb_rwa"):
        assert rows[measure][4] == approx(chance @ costs[measure], rel=1e-9)
    stages = np.array([tables["ecl"].stage.item() for tables in runs])
    assert rows.stage_2_ead[4] == approx(1000 * chance @ (stages == 2)) and 2 in stages
    by_grade = tables["stress_grades"].query("period == 4").set_index("rating").ead
    assert by_grade[GRADES[:-1]].to_numpy() == approx(1000 * chance[:-1])


def test_a_quarters_provision_is_that_of_a_run_on_the_rest_of_the_scenario():
    inputs = one_loan(pd=0.02, exposure_class="retail_other")
    rows, _ = projected([0, *[-2] * 4, *[-1] * 4, *[0] * 40], inputs, quarters=40, lgd="fixed")
    rest = inputs | {"scenarios": factor_scenario("rest", [*[-2] * 4, *[-1] * 4, *[0] * 40])}
    provisions = {"scenario_weights": {"rest": 1}, "forecast_years": 12}
    plain = run_stages(
        rest,
        cycle={"correlation": 0.15},
        provisions=provisions,
        stress={"paths": {"scenarios": []}},
    )
    left = 1 - rows.stage_3_ead[1] / 1000
    assert rows.provisions[1] == approx(left * plain["ecl"].ecl.item() + (1 - left) * 400)


def test_an_own_pd_that_migrates_still_gives_about_that_pd():
    rows, tables = projected([0] * 4, one_loan(pd=0.02), correlation=0)
    assert rows.stage_3_ead[4] == approx(20, rel=0.01)
    assert tables["projected_exposures"].rule.item() == "nearest_grade"


@pytest.mark.parametrize("defaults", ["held", "replaced"])
def test_the_accounts_add_up(defaults):
    terms = {"income": 100, "income_rate": 0.02, "tax_rate": 0.25, "payout": 0.5, "growth": 0.1}
    rows, tables = projected([-1, -3, -2, 0, 1, 1], defaults=defaults, **terms)
    written_off = rows.credit_loss * (defaults == "replaced")
    assert rows.impairment[1:].to_numpy() == approx((rows.provisions.diff() + written_off)[1:])
    profit = (rows.income - rows.impairment)[1:]
    assert profit.min() < 0 < profit.max()
    kept = profit.where(profit < 0, 0.375 * profit).cumsum()
    assert rows.cet1[1:].to_numpy() == approx(1500 + kept - rows.shortfall[1:])
    assert rows.cet1_ratio.to_numpy() == approx(rows.cet1 / rows.rwa)
    performing = rows.stage_1_ead + rows.stage_2_ead
    if defaults == "replaced":
        assert performing[4] == approx(1.1 * performing[0])
    else:
        assert performing[1] + rows.defaults[1] == approx(1.1**0.25 * performing[0])
    parts = tables["projected_exposures"][["ecl", "sa_rwa", "irb_rwa", "credit_loss"]].sum()
    ends = rows.loc[6, ["provisions", "sa_rwa", "irb_rwa", "cumulative_credit_loss"]]
    assert parts.to_numpy() == approx(ends.to_numpy())


def test_a_deeper_downturn_costs_more_in_every_quarter():
    (mild, _), (deep, _) = projected([-1] * 4), projected([-2.5] * 4)
    worse = ["defaults", "lgd", "credit_loss", "provisions", "stage_2_ead"]
    assert (deep[worse] > mild[worse])[1:].all(axis=None)
    assert (deep.cet1_ratio < mild.cet1_ratio)[1:].all()


def test_provisions_with_no_foresight_do_not_see_the_crash_coming():
    (seen, _), (blind, _) = (projected([0, -3, -3], foresight=on) for on in (True, False))
    assert seen.impairment[1] > blind.impairment[1] and seen.credit_loss.equals(blind.credit_loss)


def test_a_scenario_with_no_link_is_left_out_by_name_unless_it_was_asked_for():
    unlinked = feeds() | {"scenarios": factor_scenario("odd", [1] * 4).assign(variable="rain")}
    tables = run_stages(unlinked)
    assert "stress_results" not in tables
    assert list(tables["fallbacks"].query("stage == 'stress_paths'").subject) == ["odd"]
    with pytest.raises(ModelError, match="Nothing links scenario odd"):
        run_stages(unlinked, stress={"paths": {"scenarios": ["odd"]}})


def test_the_smallest_project_is_projected_with_no_migration_and_says_so(tmp_path):
    lines = [f"2024-03-01,bad,{day},credit_factor,-2\n" for day in ("2024-06-11", "2024-09-11")]
    scenarios = "date,scenario,period,variable,value\n" + "".join(lines)
    result = run(project(tmp_path, QUICK, scenarios=scenarios))
    obligors = result.table("obligor_risk")
    rates = conditional_pd(obligors.pd, obligors.asset_correlation, -2)
    shares = result.table("projected_exposures").defaulted_share
    assert shares.to_numpy() == approx(1 - np.sqrt(1 - rates))
    assert "all exposures" in set(result.table("fallbacks").subject)


def test_a_matrix_with_nothing_to_move_it_refuses_the_path():
    with pytest.raises(ModelError, match="Set correlation under"):
        projected([-2] * 4, one_loan("BBB"), correlation=None)


def test_a_scenario_gives_the_same_among_others_of_any_length_as_alone(monkeypatch):
    paths = {"a": [-1] * 3, "b": [0.5] * 8, "c": [-2, 0], "d": [1], "e": [-1.5] * 5}
    settings = {"cycle": {"correlation": 0.15}, "ratings": SUPPLIED}
    alone = {name: projected(paths[name])[1] for name in "ce"}
    monkeypatch.setattr("lossbook.tasks.stress.projection._LOANS_AT_ONCE", 3)
    scenarios = pd.concat(factor_scenario(*path) for path in paths.items())
    together = run_stages(feeds() | {"scenarios": scenarios}, **settings)
    for name, own in alone.items():
        for result in ("stress_results", "projected_exposures", "stress_grades"):
            rows = (
                together[result].query(f"scenario == {name!r}").select_dtypes("number").to_numpy()
            )
            expected = own[result].select_dtypes("number").to_numpy()
            assert rows == approx(expected, rel=1e-11, abs=1e-9, nan_ok=True)

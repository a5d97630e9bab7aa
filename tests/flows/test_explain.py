"""One input changes at a time, and the whole change must land in its part."""

import shutil

import pandas as pd
import pytest
from pytest import approx

from lossbook import flows
from lossbook.core.errors import WarehouseError
from support.projects import MONDAY, deliver, project, query, run

LATER = "2024-09-11"
SETTINGS = """
ratings.scale = ["A", "B", "C", "D"]
quality.max_age_days = { fx_rates = 400, spreads = 400 }
obligors.pd_sources = ["obligor", "cds", "rating"]
portfolio.models = ["vasicek"]

[profiles.strict]
ratings.scale = ["A", "B", "C", "D"]
exposures.ccf = 1.0
"""
FILES = {
    "exposures": (
        "as_of,exposure_id,obligor_id,drawn,undrawn,currency,lgd,maturity_date,origination_pd\n"
        f"{MONDAY},L1,RATED,1000,200,USD,0.4,2027-03-11,0.02\n"
        f"{MONDAY},L2,OWN,2000,0,EUR,0.5,2026-03-11,0.02\n"
        f"{MONDAY},L3,QUOTED,3000,0,USD,0.6,2028-03-11,0.02\n"
    ),
    "obligors": "obligor_id,name,pd\nOWN,Own Ltd,0.02\nQUOTED,,\nRATED,,\nNEW,,0.03\n",
    "ratings": "obligor_id,date,rating\nRATED,2020-01-02,A\n",
    "transition_matrix": "from,A,B,C,D\nA,.9,.07,.02,.01\nB,.05,.85,.07,.03\nC,.01,.09,.8,.1\n",
    "spreads": f"date,obligor_id,tenor,spread_bp\n{MONDAY},QUOTED,5Y,120\n",
    "fx_rates": f"date,currency,rate\n{MONDAY},EUR,1.10\n",
    "overlays": f"date,overlay_id,scope,amount,author,reason\n{MONDAY},O,book,7,a,b\n",
}
CHANGES = {
    "repaid": ("exposures", f"{MONDAY},L2,OWN,2000,0,EUR,0.5,2026-03-11,0.02\n", ""),
    "balances": ("exposures", "1000,200", "900,350"),
    "terms": ("exposures", "USD,0.6", "USD,0.7"),
    "migration": ("ratings", ",A\n", ",A\nRATED,2024-03-01,C\n"),
    "recalibration": ("transition_matrix", "A,.9,.07,.02,.01", "A,.89,.07,.02,.02"),
    "market_data": ("spreads", "120", "150"),
    "fx": ("fx_rates", "1.10", "1.15"),
    "overlays": ("overlays", ",7,", ",9,"),
    "new_business": ("exposures", "pd\n", f"pd\n{MONDAY},L4,NEW,500,0,USD,0.4,2026-03-11,0.03\n"),
}
TOTALS = """
    SELECT
        (SELECT sum(expected_loss) FROM history.exposure_risk WHERE run_id = '{0}'),
        (SELECT sum(ecl) FROM history.ecl WHERE run_id = '{0}'),
        (SELECT rwa FROM history.capital_summary WHERE run_id = '{0}'),
        (SELECT value FROM history.portfolio_risk
         WHERE run_id = '{0}' AND measure = 'economic_capital' AND confidence = 0.999)
"""
MEASURES = ["expected_loss", "provisions", "rwa", "economic_capital"]


def edited(*changes):
    files = dict(FILES)
    for feed, old, new in changes:
        assert old in files[feed]
        files[feed] = files[feed].replace(old, new)
    return files


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("explain"), SETTINGS, **FILES)
    assert run(folder).published
    return folder


@pytest.fixture
def folder(base, tmp_path):
    return shutil.copytree(base, tmp_path / "copy")


def explained(folder, files, **options):
    deliver(folder, **files)
    result = run(folder, **options)
    assert result.published, result.message
    return flows.explain(folder, f"{MONDAY}/1", result.run_id)


def changes(explanation):
    return explanation.parts.pivot(index="part", columns="measure", values="change")


def causes(explanation):
    return set(explanation.parts.part[explanation.parts.change != 0])


@pytest.mark.parametrize("part", CHANGES)
def test_a_change_to_one_input_lands_in_its_part_alone(folder, part):
    explanation = explained(folder, edited(CHANGES[part]))
    assert causes(explanation) == {part}
    assert set(explanation.obligors.main_part.dropna()) == {part}


def test_a_profile_is_settings_and_a_later_date_is_time(folder):
    strict = explained(folder, {}, profile="strict")
    assert causes(strict) == {"settings"}
    assert "exposures.ccf from null to 1.0" in strict.summary()
    # The 200 that is undrawn converts at 100% and not 40%.
    assert changes(strict).ead["settings"] == approx(120)
    assert flows.explain(folder, MONDAY, f"{MONDAY}/strict").parts.equals(strict.parts)

    later = explained(folder, {"exposures_later": FILES["exposures"].replace(MONDAY, LATER)})
    assert causes(later) == {"time"}
    assert changes(later).rwa["time"] < 0 and changes(later).expected_loss["time"] == 0


def test_all_at_once_the_parts_add_up_to_the_published_change(folder, lossbook):
    files = edited(*(CHANGES[part] for part in CHANGES if part not in ("repaid", "overlays")))
    files["exposures_later"] = files.pop("exposures").replace(MONDAY, LATER)
    explanation = explained(folder, files)
    before, after = (
        query(folder, TOTALS.format(run_id))[0]
        for run_id in (explanation.from_run_id, explanation.to_run_id)
    )
    in_sql = dict(query(folder, "SELECT measure, sum(change) FROM audit.explanations GROUP BY ALL"))
    for measure, old, new in zip(MEASURES, before, after, strict=True):
        assert in_sql[measure] == approx(new - old, rel=1e-12)
    # PD x LGD x EAD, with each input moved in its turn. A is 1%, and C is 10%.
    loss = changes(explanation).expected_loss
    assert loss["balances"] == approx(0.01 * 0.4 * (1040 - 1080), rel=1e-3)
    assert loss["migration"] == approx((0.1 - 0.01) * 0.4 * 1040, rel=1e-3)
    assert loss["fx"] == approx(0.02 * 0.5 * 2000 * 0.05)
    assert loss["new_business"] == approx(0.03 * 0.4 * 500)

    entries = query(folder, "SELECT count(*) FROM audit.ledger")
    shown = lossbook("-C", folder, "explain", MONDAY, LATER)
    assert shown.returncode == 0 and "OWN Own Ltd" in shown.stdout
    assert query(folder, "SELECT count(*) FROM audit.ledger") == entries
    assert lossbook("-C", folder, "verify").returncode == 0


def test_noise_is_apart_and_a_small_cause_is_clear_of_it(tmp_path):
    """Capital is homogeneous in the balances, so 1% more of each is 1% more."""
    names = pd.Series(range(300)).astype("str")
    loans = pd.DataFrame({"as_of": MONDAY, "exposure_id": names, "obligor_id": names})
    loans["drawn"] = 100.0 + loans.index
    obligors = pd.DataFrame({"obligor_id": names, "pd": 0.02}).to_csv(index=False)
    settings = "portfolio.scenarios = 10_000\n[profiles.seed]\nportfolio.seed = 2"
    folder = project(tmp_path, settings, exposures=loans.to_csv(index=False), obligors=obligors)
    assert run(folder).published
    assert causes(explained(folder, {}, profile="seed")) == {"noise"}

    grown = explained(
        folder, {"exposures": loans.assign(drawn=loans.drawn * 1.01).to_csv(index=False)}
    )
    capital = grown.parts.query("measure == 'economic_capital'").set_index("part")
    assert capital.change["balances"] == approx(0.01 * capital.before["settings"], rel=1e-5)

    loans.loc[::10, "drawn"] *= 1.2
    some = explained(folder, {"exposures": loans.to_csv(index=False)})
    capital = some.parts.query("measure == 'economic_capital'").set_index("part")
    assert capital.change["balances"] > 4 * capital.std_error["balances"] > 0
    assert abs(capital.change["noise"]) < 4 * capital.std_error["noise"]
    assert capital.std_error["balances"] < capital.std_error["noise"]


def test_only_published_runs_can_be_explained(folder):
    deliver(folder, exposures=FILES["exposures"].replace("1000", "much"))
    with pytest.raises(WarehouseError, match="is refused, so it has no figures"):
        flows.explain(folder, MONDAY, run(folder).run_id)
    with pytest.raises(WarehouseError, match="has no version 2 for profile default"):
        flows.explain(folder, MONDAY, f"{MONDAY}/2")

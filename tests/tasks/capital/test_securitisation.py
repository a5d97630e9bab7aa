"""Expected values are Roncalli's examples 31 and 32, or CRE40 to CRE45 by hand."""

from math import exp

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from lossbook.core.errors import DataError
from lossbook.core.rules.versions import load_rules
from lossbook.models.capital.securitisation import Tranches, long_term_weight, supervisory_formula
from lossbook.tasks.capital.stages.securitisation import securitisation_risk
from support.netting_sets import FX_RATES, TODAY, after
from support.projects import project, run
from support.result_checks import failed_checks
from support.stages import call

EQUITY, MEZZANINE, SENIOR = (
    {"attachment": a, "detachment": d} for a, d in ((0, 0.05), (0.05, 0.3), (0.3, 1))
)
SA_POOL = {"k_sa": 0.2, "delinquent_share": 0}
IRB_POOL = {"k_irb": 0.181, "lgd": 0.3, "effective_number": 30}
AAA = SENIOR | {"rating": "AAA"}


def tables_of(pool, *tranches, hierarchy=None):
    common = {"pool_id": "P", "amount": 100, "maturity_date": after(10)}
    rows = [common | {"position_id": f"T{n}"} | row for n, row in enumerate(tranches)]
    pools = {} if pool is None else {"pools": [{"pool_id": "P"} | pool]}
    settings = {"securitisation": {"hierarchy": hierarchy}} if hierarchy else {}
    return call(
        securitisation_risk,
        as_of=TODAY,
        settings=settings,
        tranches=rows,
        fx_rates=FX_RATES,
        **pools,
    )


def weigh(pool, *tranches, column="risk_weight", hierarchy=None):
    return list(tables_of(pool, *tranches, hierarchy=hierarchy)["securitisation_risk"][column])


def senior_weight(k, p):
    """CRE41.11 for the tranche from 30% to 100%, with K below it."""
    a = -1 / (p * k)
    return 12.5 * (exp(a * (1 - k)) - exp(a * (0.3 - k))) / (a * 0.7)


def test_sec_irba_of_roncallis_example_31():
    # The book puts the blended 18.1% in p too, and leaves out the floor.
    found = tables_of(IRB_POOL, EQUITY, MEZZANINE, SENIOR)["securitisation_risk"]
    assert list(found["unbounded_risk_weight"]) == approx([12.5, 9.7979, 0.1084], abs=5e-5)
    assert list(found["p"][1:]) == approx([0.4822, 0.3], abs=5e-5)
    assert found["risk_weight"][2] == 0.15


def test_sec_irba_of_basels_pool_of_receivables():
    # CRE99's first example of dilution risk. The figures are recalled, not read from the text.
    pool = {"k_irb": 0.2016, "lgd": 0.8175, "effective_number": 100}
    tranches = (row | {"maturity_years": 2.5} for row in (SENIOR, MEZZANINE, EQUITY))
    assert weigh(pool, *tranches) == approx([0.2122, 10.1385, 12.5], abs=5e-5)


def test_a_mixed_pool_blends_its_capital_but_takes_p_from_its_irb_part():
    pool = IRB_POOL | SA_POOL | {"k_irb": 0.18, "irb_share": 0.95}
    assert weigh(pool, MEZZANINE, column="pool_capital") == approx([0.181])
    p = 0.16 + 2.87 / 30 - 1.03 * 0.18 + 0.21 * 0.3 + 0.07 * 5
    assert weigh(pool, MEZZANINE, column="p") == approx([p])
    assert weigh(pool | {"non_irb_k_sa": 0.08}, SENIOR, column="pool_capital") == approx([0.175])


def test_sec_erba_of_roncallis_example_32():
    # The book has 1187.5% for the equity, which CRE42.7 raises to a senior tranche's 1250%.
    tranches = EQUITY | {"rating": "CC"}, MEZZANINE | {"rating": "BB"}, AAA
    assert weigh({}, *tranches) == approx([12.5, 5.7, 0.2])
    assert weigh({"stc": True}, tranches[0]) == approx([11.875])


def test_sec_sa_of_roncallis_example_31():
    equity, mezzanine, senior = weigh(SA_POOL, EQUITY, MEZZANINE, SENIOR)
    assert (equity, mezzanine) == approx((12.5, 11.43), abs=0.005)
    assert senior == approx(2.1008, abs=5e-5)


@pytest.mark.parametrize(
    ("pool", "senior", "junior"),
    [
        ({"effective_number": 25}, 0.1424 - 0.0925 + 0.275 + 0.21, 0.2748 - 0.0515 + 0.105 + 0.21),
        ({"effective_number": 10}, 0.371 - 0.1455 + 0.34 + 0.21, 0.455 - 0.123 + 0.24 + 0.21),
        ({"retail": True}, -0.374 + 0.355 + 0.72, -0.289 + 0.275 + 0.81),
        ({"retail": True, "stc": True}, 0.701 / 2, 0.796 / 2),
    ],
)
def test_p_follows_the_pool_and_the_seniority(pool, senior, junior):
    tranches = (row | {"maturity_years": 3} for row in (SENIOR, MEZZANINE))
    found = weigh({"k_irb": 0.05, "lgd": 0.5} | pool, *tranches, column="p")
    assert found == approx([senior, junior])


def test_rated_weights_follow_maturity_thickness_and_every_agencys_symbols():
    thick = {"attachment": 0.1, "detachment": 0.9}
    cases = [
        (SENIOR | {"rating": "Aa2 (sf)", "maturity_date": after(2)}, 0.25 + 0.15 * 0.8 / 4),
        (SENIOR | {"rating": "BBB (low) (sf)", "maturity_years": 0.2}, 1.2),
        (SENIOR | {"rating": "A+sf", "maturity_date": None}, 0.5),
        (SENIOR | {"rating": "B-"}, 4.2),
        (SENIOR | {"rating": "Caa3"}, 5.05),
        (SENIOR | {"rating": "D"}, 12.5),
        (AAA | {"senior": False}, 0.35),
        (thick | {"rating": "BBB"}, 1.55),
        (thick | {"rating": "A", "maturity_years": 1}, 0.5),
        (SENIOR | {"short_term_rating": "A-1+ (sf)"}, 0.15),
        (SENIOR | {"short_term_rating": "F3"}, 1.0),
        (SENIOR | {"short_term_rating": "NP"}, 12.5),
        (AAA | {"short_term_rating": "P-2"}, 0.5),
    ]
    tranches, expected = zip(*cases, strict=True)
    assert weigh({}, *tranches) == approx(expected)
    with pytest.raises(DataError, match="rating is Good"):
        weigh({}, SENIOR | {"rating": "Good"})


def test_delinquent_loans_count_at_a_half_and_unknown_ones_in_full():
    pool = {"k_sa": 0.06, "delinquent_share": 0.1, "unknown_share": 0.05}
    assert weigh(pool, SENIOR) == approx([senior_weight(0.95 * 0.104 + 0.05, 1)])


def test_stc_halves_p_and_lowers_the_senior_floor():
    assert weigh(SA_POOL | {"stc": True}, SENIOR) == approx([senior_weight(0.2, 0.5)])
    safe = {"k_sa": 0.01, "delinquent_share": 0, "stc": True}
    assert weigh(safe, SENIOR, SENIOR | {"senior": False}) == [0.1, 0.15]


def test_a_resecuritisation_has_only_sec_sa_with_a_floor_and_no_cap():
    pool = IRB_POOL | {"k_sa": 0.2, "resecuritisation": True, "look_through": True}
    assert weigh(pool, AAA) == approx([senior_weight(0.2, 1.5)])
    assert weigh(pool | {"k_sa": 0.01}, AAA) == [1]


def test_a_senior_tranche_is_capped_at_a_known_pools_weight_even_below_the_floor():
    pool = {"k_irb": 0.004, "lgd": 0.1, "retail": True, "k_sa": 0.01, "look_through": True}
    found = tables_of(pool, AAA, AAA | {"senior": False})["securitisation_risk"]
    assert list(found["risk_weight"]) == approx([0.05, 0.15])
    assert list(found["sa_risk_weight"]) == approx([0.125, 0.35])


def test_a_non_performing_pool_has_a_floor_that_the_cap_keeps():
    pool = IRB_POOL | {"k_irb": 0.02, "delinquent_share": 0.95, "look_through": True}
    assert weigh(pool, SENIOR) == [1]
    assert weigh(pool | {"non_performing": False}, SENIOR) == [0.15]


def test_an_unrated_tranche_weighs_no_less_than_the_next_rated_one_above():
    pool, junior = {"k_sa": 0.01, "delinquent_share": 0}, {"attachment": 0.2, "detachment": 0.25}
    above = {"attachment": 0.25, "detachment": 0.3, "rating": "A", "amount": 0}
    assert weigh(pool, AAA, junior, above) == approx([0.2, 1.71, 1.71])
    assert weigh(pool, AAA, junior, above, hierarchy=["sec_irba", "sec_sa"]) == [0.15] * 3


@pytest.mark.parametrize(
    ("pool", "tranche", "approach", "without_irba"),
    [
        (IRB_POOL | SA_POOL, AAA, "sec_irba", "sec_erba"),
        (IRB_POOL | SA_POOL, SENIOR | {"rating": "NR"}, "sec_irba", "sec_sa"),
        (IRB_POOL, SENIOR, "sec_irba", "none"),
        (IRB_POOL | SA_POOL | {"irb_share": 0.949}, SENIOR, "sec_sa", "sec_sa"),
        (SA_POOL | {"unknown_share": 0.051}, SENIOR, "none", "none"),
        ({"k_sa": 0.08}, SENIOR, "none", "none"),
        (IRB_POOL | SA_POOL | {"due_diligence": False}, AAA, "none", "none"),
        (None, AAA, "none", "none"),
    ],
)
def test_the_hierarchy(pool, tranche, approach, without_irba):
    tables = tables_of(pool, tranche | {"currency": "EUR"})
    found = tables["securitisation_risk"].iloc[0]
    assert (found["approach"], found["sa_approach"]) == (approach, without_irba)
    if without_irba == "none":
        assert found["sa_rwa"] == 12.5 * 125
        assert 12.5 * 125 in list(tables["fallbacks"]["effect"])


def test_the_formula_is_bounded_monotone_and_conserves_capital():
    random = np.random.default_rng(1)
    low, middle, high = np.sort(random.random((3, 2000)), axis=0)
    k, p = random.uniform(0, 1, 2000), random.uniform(0.3, 1.5, 2000)
    k[:3] = 0, low[1], middle[2]
    junior, senior = supervisory_formula(low, middle, k, p), supervisory_formula(middle, high, k, p)
    assert ((senior >= 0) & (senior <= junior + 1e-12) & (junior <= 12.5)).all()
    whole = supervisory_formula(low, high, k, p) * (high - low)
    assert whole == approx(junior * (middle - low) + senior * (high - middle))
    assert (supervisory_formula(low, middle, k + 0.01, p) >= junior - 1e-12).all()
    for step in (-1e-10, 1e-10):
        assert supervisory_formula(low, middle, np.abs(k + step), p) == approx(junior, abs=1e-6)
    integral = quad(lambda x: min(1, exp((0.1 - x) / 0.07)), 0.05, 0.4, points=[0.1])[0]
    assert supervisory_formula(0.05, 0.4, 0.1, 0.7) == approx(12.5 * integral / 0.35)


def test_rated_weights_rise_with_worse_ratings_longer_lives_and_lower_rank():
    stc, senior, years, notch = np.indices((2, 2, 5, 18)).reshape(4, -1)
    tranches = Tranches(0 * years, 0 * years + 1e-12, senior == 1, stc == 1, years + 1.0)
    rules = load_rules("basel_iii_2023", {}).securitisation
    weights = long_term_weight(tranches, notch, rules).reshape(2, 2, 5, 18)
    for axis, direction in enumerate((-1, -1, 1, 1)):
        assert (direction * np.diff(weights, axis=axis) >= -1e-9).all()


def test_a_spoilt_result_fails_its_check():
    rows = tables_of(SA_POOL, SENIOR)["securitisation_risk"]
    assert failed_checks({"securitisation_risk": rows.assign(sa_rwa=1)}) == {
        "weights_within_bounds"
    }


def test_a_run_rejects_bad_rows_and_keeps_a_position_whose_pool_it_rejected(tmp_path):
    tranches = """position_id,pool_id,amount,attachment,detachment,senior,rating,short_term_rating
Good,P,100,30%,100%,,Aaa (sf),
Orphan,Percent,100,0.3,1,,AAA,
Short,P,-1,0.3,1,,,
Points,P,1,30,100,,,
Rank,P,1,0.1,0.3,yes,,
Long,P,1,0.3,1,,A-1,
Paper,P,1,0.3,1,,,AAA
"""
    pools = """pool_id,k_sa,k_irb,effective_number,stc,resecuritisation
P,,,,,
Percent,8,,,,
Partial,,0.05,,,
Few,,,0.02,,
Both,,,,yes,yes
"""
    settings = 'portfolio.models = ["vasicek"]\nquality.max_rejected_share = 1\n'
    result = run(project(tmp_path, settings, tranches=tranches, pools=pools))
    found = result.table("securitisation_risk").set_index("position_id")["rwa"]
    assert found.to_dict() == approx({"Good": 20, "Orphan": 1250})
    assert result.table("rejected_rows")["check_name"].nunique() == 9
    assert "Orphan is weighted at 1250%" in " ".join(result.table("checks")["message"].dropna())

"""Expected values are MAR50's formulas and weights, worked by hand."""

from math import exp, sqrt

import pytest
from pytest import approx

from lossbook.core.errors import SettingsError
from lossbook.tasks.derivatives.stages.cva_capital import cva_capital
from support.netting_sets import FX_RATES, TODAY, baskets, measure, numbered, trade
from support.result_checks import failed_checks
from support.stages import call, table

COLUMNS = ("obligor_id", "exposure_class", "sector", "country", "group_id", "external_rating")
OBLIGORS = [
    dict(zip(COLUMNS, row, strict=True))
    for row in [
        ("Bank", "bank", "State", "US", None, "A"),
        ("Oil", "corporate", "Energy", "US", "G", "BBB-"),
        ("Parent", "corporate", "Software", "DE", "G", "AA"),
        ("Peer", "corporate", "Energy", "US", None, "BB+"),
        ("Abroad", "corporate", "Energy", "DE", None, None),
        ("Shop", "corporate", "Shops", "US", None, None),
    ]
]
SECTORS = {"Energy": "basic_materials", "Software": "technology", "State": "sovereign"}
TRADES = [
    trade("cds", "buy", 800, 5, reference_id="Oil", currency="EUR"),
    trade("cds", "buy", 1000, 2, reference_id="Parent"),
    trade("cds", "buy", 1000, 2, reference_id="Peer"),
    trade("index_cds", "buy", 1000, 5, basket_id="I"),
    trade("cds", "buy", 1000, 2, reference_id="Abroad"),
    trade("cds", "sell", 1000, 2, reference_id="Oil"),
    trade("index_cds", "buy", 1000, 5, basket_id="J"),
]
TEMPLATE = measure([trade("equity_forward", "buy", 1, 1, underlying="S")])["sa_ccr"].iloc[0]


def annuity(years):
    return (1 - exp(-0.05 * years)) / 0.05


def charge(*sets, **settings):
    """Each set is a counterparty, an EAD and a maturity."""
    rows = [
        TEMPLATE.to_dict()
        | {"netting_set_id": f"N{n}", "obligor_id": name, "ead": ead, "maturity_years": years}
        for n, (name, ead, years) in enumerate(sets)
    ]
    tables = call(
        cva_capital,
        as_of=TODAY,
        settings={"cva_capital": {"sectors": SECTORS} | settings},
        sa_ccr=rows,
        obligors=OBLIGORS,
        trades=numbered(TRADES),
        netting_sets=[{"netting_set_id": "N", "obligor_id": "Bank"}],
        baskets=baskets(I=["Oil", "Peer"], J=["Oil", "Shop"]),
        fx_rates=FX_RATES,
    )
    return tables["cva_capital"].iloc[0], tables, rows


def test_the_reduced_version_floors_maturity_and_does_not_cap_it():
    found, tables, _ = charge(("Bank", 140, 10), ("Bank", 280, 0.25), ("Oil", 1400, 3))
    bank, oil = 0.05 * (100 * annuity(10) + 200 * annuity(1)), 0.03 * 1000 * annuity(3)
    reduced = sqrt((0.5 * (bank + oil)) ** 2 + 0.75 * (bank**2 + oil**2))
    assert (found["version"], found["rwa"]) == ("reduced", approx(12.5 * 0.65 * reduced))
    assert list(tables["fallbacks"]["subject"]) == ["N1"]


def test_a_name_takes_its_heavier_sector_or_else_other_and_the_unrated_are_high_yield():
    _, tables, _ = charge(*((row["obligor_id"], 1, 1) for row in OBLIGORS))
    weights = tables["cva_counterparties"].set_index("obligor_id")["risk_weight"].to_dict()
    expected = {"Bank": 0.05, "Oil": 0.03, "Parent": 0.02, "Peer": 0.07, "Abroad": 0.07}
    assert weights == expected | {"Shop": 0.12}
    assert list(tables["fallbacks"]["subject"]) == ["Shop"]


def test_a_perfect_hedge_leaves_a_quarter():
    bare, hedged = (charge(("Oil", 1400, 5), hedges=h)[0] for h in ({}, {"T0001": "Oil"}))
    assert hedged["capital"] == approx(bare["capital"] / 4)


def test_the_full_version_with_proxy_and_index_hedges():
    hedges = {"T0002": "Oil", "T0003": "Oil", "Matured": "Oil"}
    found, tables, _ = charge(("Oil", 14_000, 5), hedges=hedges, index_hedges=["T0004"])
    oil, parent, peer = 300 * annuity(5), 20 * annuity(2), 70 * annuity(2)
    left, index = oil - 0.8 * parent - 0.5 * peer, 0.7 * 50 * annuity(5)
    hedged = sqrt((0.5 * left - index) ** 2 + 0.75 * left**2 + 0.36 * parent**2 + 0.75 * peer**2)
    assert found["capital"] == approx(0.65 * (0.25 * oil + 0.75 * hedged))
    assert list(tables["fallbacks"]["subject"]) == ["Matured"]


@pytest.mark.parametrize("settings", [{"hedges": {"T0001": "Oil"}}, {"index_hedges": ["T0004"]}])
def test_a_hedge_of_nothing_adds_capital(settings):
    assert charge(("Bank", 1, 1), **settings)[0]["capital"] > 50


def test_a_hedge_that_has_matured_leaves_the_reduced_version():
    assert charge(("Bank", 1, 1), hedges={"Matured": "Bank"})[0]["version"] == "reduced"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"hedges": {"T0005": "Oil"}}, "T0005 against Oil, but it is on Abroad"),
        ({"hedges": {"T0001": "Nobody"}}, "T0001 against Nobody"),
        ({"hedges": {"T0006": "Oil"}}, "Only a bought cds"),
        ({"index_hedges": ["T0001"]}, "Only a bought index_cds"),
        ({"index_hedges": ["T0007"]}, "Shop, which has no Basel sector"),
    ],
)
def test_ineligible_hedges_are_refused(settings, message):
    with pytest.raises(SettingsError, match=message):
        charge(("Oil", 1, 1), **settings)


def test_central_counterparties_are_left_out_and_accounted_for():
    assert charge(("Bank", 5, 1), central_counterparties=["Bank"])[0]["rwa"] == 0
    found, tables, sets = charge(("Bank", 5, 1), ("Oil", 7, 1), central_counterparties=["Bank"])
    assert found["ead"] == 7
    tables = {"sa_ccr": table("sa_ccr", sets), **tables}
    own = {"exposure_all_covered", "diversification_within_bounds"}
    assert not own & failed_checks(tables)
    spoilt = tables["cva_capital"].assign(ead=12, k_reduced=found["k_reduced"] / 2)
    assert own <= failed_checks(tables | {"cva_capital": spoilt})

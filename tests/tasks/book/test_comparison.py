import pandas as pd
import pytest
from pytest import approx

from lossbook.models.curves import SurvivalCurves
from lossbook.tasks.book.stages.comparison import pd_comparison
from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.shared.pd_curves import curve_rows
from support.stages import call

REAL = {"AAA": 1e-4, "AA": 3e-4, "A": 8e-4, "BBB": 0.003, "BB": 0.012, "B": 0.04, "CCC": 0.2}
RATINGS = {"calm": "BBB", "wide": "BBB", "tight": "B", "unrated": None, "unquoted": "A"}
CDS = {"calm": 0.02, "wide": 0.2, "tight": 0.018, "unrated": 0.0075}


def run(**hazards):
    book = {"obligor_id": list(RATINGS), "rating": list(RATINGS.values()), "pd": 0.01}
    book |= {"exposure_class": "corporate", "defaulted": False, "pd_source": "rating"}
    book |= {"asset_correlation": 0.2, "correlation_source": "basel"}
    curves = [
        curve_rows(source, list(by), SurvivalCurves.from_hazards(list(by.values())))
        for source, by in hazards.items()
    ]
    tables = call(pd_comparison, obligor_risk=book, pd_curves=pd.concat(curves) if curves else [])
    return tables["pd_comparison"].set_index("obligor_id"), tables.get("fallbacks")


@pytest.mark.parametrize("proxies", [{"A": 0.01, "BBB": 0.02}, {}])
def test_a_usual_risk_premium_is_no_disagreement_but_a_wide_or_tight_spread_is(proxies):
    table, notes = run(rating=REAL, cds=CDS, market_proxy=proxies, creditgrades={"calm": 0.5})
    views = table["market_view"].dropna().to_dict()
    assert views == {"calm": "agrees", "wide": "worse", "tight": "better"}
    assert table.loc["unrated", "market_rating"] == "A"
    assert table.loc["calm", "market_source"] == "cds"
    assert table.loc["calm", ["rating_pd", "cds_pd"]].tolist() == approx([0.003, 0.02], rel=0.01)
    assert (notes is None) == bool(proxies)


def test_share_prices_speak_for_an_obligor_with_no_quote():
    table, _ = run(rating=REAL, creditgrades={"unquoted": 0.1})
    assert table.loc["unquoted", ["market_rating", "grades_worse"]].tolist() == ["B", 3]


def test_with_no_scale_the_pds_are_shown_and_nothing_is_flagged():
    table, _ = run(cds=CDS)
    assert table["cds_pd"].count() == 4 and table["market_view"].count() == 0
    with pytest.raises(Skip):
        run()

import numpy as np
import pytest
from pytest import approx

from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.market.stages.proxies import proxy_curves
from support.stages import call


def curve(hazard, source="cds", **subject):
    flat = {"end_years": 5, "recovery": 0.4, "subject": next(iter(subject.values()))}
    return flat | subject | {"source": source, "hazard": hazard}


def run(curves, **ratings):
    held = {"obligor_id": list(ratings), "rating": list(ratings.values())}
    held |= {"defaulted": False, "last_action_date": "2020-01-01"}
    return call(proxy_curves, hazard_curves=curves, obligor_ratings=held if ratings else [])


def test_a_grade_takes_its_quote_then_its_peers_then_its_neighbours():
    curves = [
        curve(0.01, rating="A2"),
        curve(0.5, "bond", rating="A"),
        *(curve(0.3, obligor_id=name) for name in ("a", "b", "c", "lone", "unrated")),
        *(
            curve(hazard, obligor_id=name)
            for name, hazard in {"x": 0.02, "y": 0.04, "A2": 0.9}.items()
        ),
        curve(0.7, "bond_price", obligor_id="y"),
    ]
    tables = run(curves, a="A", b="A", c="A", lone="B", x="BB", y="BB", A2="BB")
    grades = tables["proxy_curves"].query("end_years == 5").set_index("rating")
    assert grades["basis"].to_dict() == {"A": "quoted", "BBB": "interpolated", "BB": "peers"}
    assert grades["hazard"].tolist() == approx([0.01, 0.02, 0.04])
    assert grades.loc["BB", "dispersion"] == approx(np.log(2))
    assert set(tables["pd_curves"]["source"]) == {"market_proxy"}
    assert tables["fallbacks"][["subject", "effect"]].to_numpy().tolist() == [["B", 1]]


def test_unrated_names_make_no_proxy():
    with pytest.raises(Skip):
        run([curve(0.01, obligor_id="a")])

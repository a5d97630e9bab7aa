import numpy as np
from pytest import approx

from lossbook.tasks.market.stages.discounting import discounting
from support.stages import call

RATES = {
    "date": np.datetime64("2024-03-28"),
    "currency": ["EUR", "EUR", "USD", "USD", "XXX", "XXX"],
    "tenor": [1, 2, 0.5, 1, 1, 10],
    "rate": [-0.005, 0.001, 0.05322, 0.05511, 0.1, 2.85],
    "kind": ["zero", "zero", "par", "par", "par", "par"],
}


def test_each_currency_gets_a_curve_and_an_impossible_one_is_named():
    tables = call(discounting, yield_curves=RATES)
    curves = tables["discount_curves"].set_index("currency")
    assert curves.loc["EUR", "discount_factor"].tolist() == approx(np.exp([0.005, -0.002]))
    # Saunders and Allen, appendix 6.1, which compounds twice a year
    assert 2 * np.expm1(curves.loc["USD", "zero_rate"].iloc[1] / 2) == approx(0.055136, abs=5e-7)
    assert "XXX" not in curves.index
    assert tables["fallbacks"]["subject"].tolist() == ["XXX"]


def test_a_smooth_curve_is_used_if_asked_for_and_its_miss_is_published():
    tenors, rates = [1, 2, 5, 10, 30, 1], [0.05, 0.046, 0.042, 0.0425, 0.044, 0.03]
    curves = {
        "date": RATES["date"],
        "currency": ["USD"] * 5 + ["EUR"],
        "tenor": tenors,
        "rate": rates,
    }
    settings = {"market": {"discount_fit": "nelson_siegel"}}
    tables = call(discounting, settings=settings, yield_curves=curves)
    smooth = tables["discount_curves"].query("currency == 'USD'").set_index("tenor_years")
    miss = np.abs(smooth.loc[tenors[:5], "zero_rate"] - rates[:5]).max() * 1e4
    assert 0 < miss == approx(tables["nelson_siegel_fits"]["largest_error_bp"].item())
    assert tables["fallbacks"]["subject"].tolist() == ["EUR"]

import numpy as np
import pytest
from pytest import approx

from lossbook.core.errors import SettingsError
from lossbook.tasks.returns.stages import risk_adjusted_returns
from support.books import complete
from support.stages import call

IDS = ["own", "dollar", "euro"]
LEVEL = {"model": "simulation_default", "confidence": 0.999}


def tables(**returns):
    terms = {"exposure_id": IDS, "obligor_id": "A", "drawn": 1000.0}
    shares = {"expected_loss": 4, "std_dev": 9, "var": 50, "economic_capital": [10, 20, 70]}
    return call(
        risk_adjusted_returns,
        settings={"returns": returns},
        book=complete(
            "book",
            terms
            | {"margin": [0.02, None, None], "fee_rate": 0.001, "undrawn": 1000, "ead": 1400}
            | {"maturity_years": 4, "coupon": 0.06, "amortisation": "linear"}
            | {"currency": ["USD", "USD", "EUR"]},
        ),
        exposure_contributions=terms | LEVEL | shares | {"es": [104, 54, 54], "es_std_error": 6},
        portfolio_risk=[
            LEVEL
            | {"measure": "economic_capital", "value": 100, "std_error": 8, "horizon_years": 1}
        ],
        discount_curves={
            "currency": "USD",
            "tenor_years": [2, 4],
            "zero_rate": np.log([1.04, 1.05]),
        }
        | {"discount_factor": 1, "forward_rate": 0},
    )


def rows(**returns):
    return tables(**returns)["risk_adjusted_returns"].set_index("exposure_id")


def test_a_loan_worked_by_hand():
    rates = {"funding_spread": 0.005, "cost_rate": 0.002, "capital_rate": 0.04, "tax_rate": 0.25}
    loan = rows(**rates).loc["dollar"]
    # Two years' money costs 4.5%. The loan has a quarter of the ES beyond expected loss.
    assert (loan.margin, loan.economic_capital) == approx((0.015, 25))
    income = 0.75 * (15 + 2 + 1 - 2.8 - 4)
    assert (loan.raroc, loan.economic_value_added) == approx((income / 25, income - 2.5))
    assert loan.economic_capital_std_error == approx(np.hypot(3, 2))
    assert loan.economic_value_added_std_error == approx((0.1 - 0.75 * 0.04) * np.hypot(3, 2))


def test_capital_is_shared_by_es_unless_the_settings_say_var():
    assert rows().economic_capital.tolist() == approx([50, 25, 25])
    assert rows(allocation="var").economic_capital.tolist() == [10, 20, 70]


def test_a_coupon_with_no_curve_is_not_taken_for_a_margin():
    found = tables()
    euro = found["risk_adjusted_returns"].iloc[2]
    assert list(found["risk_adjusted_returns"].margin_source) == ["exposure", "coupon", "unknown"]
    assert np.isnan(euro.raroc) and euro.break_even_spread == approx((2.5 + 4 - 2) / 1000)
    assert found["fallbacks"][["subject", "effect"]].to_numpy().tolist() == [["EUR", 1400]]
    assert rows(riskless_rate=0.03).margin.tolist() == approx([0.02, 0.02, 0.03])


@pytest.mark.parametrize("asked", [{"model": "creditrisk_plus"}, {"confidence": 0.9997}])
def test_capital_that_is_not_measured_cannot_be_asked_for(asked):
    with pytest.raises(SettingsError, match="Add it to portfolio"):
        tables(**asked)

"""Derivatives must count in capital, limits and risk as a loan of the same size would."""

from functools import cache

import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import DataError
from support.projects import MONDAY, deliver, project, query, run
from support.stages import table
from support.stressed_banks import AS_OF, factor_scenario, feeds, run_stages

END = pd.Timestamp(AS_OF) + pd.Timedelta(days=3 * 365)
SWAP = {"product": "interest_rate_swap", "direction": "pay_fixed", "fixed_rate": 0.03}
SOLD = {"product": "cds", "direction": "sell", "reference_id": "N4", "spread_bp": 100.0}
LIMITS = ("large_exposures", "concentrations", "risk_adjusted_returns")


def with_trades(*trades, **more):
    """A dealer that has no loans, and the borrower N2."""
    inputs = feeds()
    dealer = {"obligor_id": ["DEALER"], "pd": 0.002, "exposure_class": "bank", "sector": "Finance"}
    common = {"as_of": AS_OF, "notional": 1e4, "maturity_date": END, "netting_set_id": "D"}
    rows = {
        "obligors": pd.concat([table("obligors", dealer), inputs["obligors"]]),
        "trades": [common | {"trade_id": f"T{n}"} | trade for n, trade in enumerate(trades)],
        "netting_sets": {"netting_set_id": ["B", "D"], "obligor_id": ["N2", "DEALER"]},
        "yield_curves": {"date": AS_OF, "currency": ["USD"], "tenor": 5.0, "rate": 0.04},
    }
    return inputs | {name: table(name, its) for name, its in (rows | more).items()}


BOOK = (SWAP, SWAP | {"netting_set_id": "B"}, SOLD | {"notional": 500.0})


@cache
def measured():
    return run_stages(with_trades(*BOOK), also=LIMITS)


@cache
def as_loans():
    inputs, claims = with_trades(*BOOK), measured()["derivative_exposures"]
    loans = claims[["exposure_id", "obligor_id"]].assign(
        as_of=AS_OF, drawn=claims.ead, maturity_date=END
    )
    loans = table("exposures", pd.concat([inputs["exposures"], table("exposures", loans)]))
    return run_stages(inputs | {"exposures": loans, "trades": None}, also=LIMITS)


def test_a_netting_set_weighs_what_a_senior_bullet_loan_of_its_ead_does():
    claims = measured()["derivative_exposures"].set_index("exposure_id")
    assert list(claims.index) == ["netting_set:B", "netting_set:D", "sold:T2:N4"]
    assert list(claims.ead) == [*measured()["counterparty_risk"].sa_ccr_ead, 500]
    loans = as_loans()["exposure_risk"].set_index("exposure_id").loc[claims.index]
    for name in ("pd", "lgd", "expected_loss", "irb_rwa", "irb_expected_loss", "sa_rwa"):
        assert list(claims[name]) == approx(list(loans[name]), rel=1e-12), name


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("large_exposures", "exposure"),
        ("concentrations", "herfindahl"),
        ("portfolio_risk", "value"),
        ("capital_summary", "irb_rwa"),
        ("capital_summary", "sa_rwa"),
        ("capital_summary", "irb_expected_loss"),
    ],
)
def test_they_join_the_loans(name, column):
    assert list(measured()[name][column]) == approx(list(as_loans()[name][column]), rel=1e-9)


def test_cva_and_securitisations_are_in_rwa_and_under_the_floor():
    pool = {"pool_id": ["P"], "k_irb": 0.02, "lgd": 0.3, "effective_number": 200.0, "k_sa": 0.08}
    position = {"position_id": ["S"], "pool_id": "P", "amount": 4e5, "maturity_years": 3.0}
    tables = run_stages(
        with_trades(
            *BOOK,
            pools=pool | {"delinquent_share": 0.0},
            tranches=position | {"attachment": 0.1, "detachment": 1.0},
        )
    )
    capital, tranche = tables["capital_summary"].iloc[0], tables["securitisation_risk"].iloc[0]
    cva = tables["cva_capital"].rwa.iloc[0]
    assert cva > 0 and tranche.sa_rwa > tranche.rwa > 0
    # RBC20.11: the higher of all RWA, and the floor's share of all standardised RWA.
    unfloored = capital.irb_rwa + tranche.rwa + cva
    assert capital.rwa - capital.floor_add_on == approx(unfloored)
    assert capital.fully_loaded_rwa == approx(0.725 * (capital.sa_rwa + tranche.sa_rwa + cva))
    assert capital.fully_loaded_rwa > unfloored


def test_derivatives_take_their_share_of_capital_and_have_no_return():
    tables = measured()
    returns, risk = tables["risk_adjusted_returns"], tables["portfolio_risk"]
    derivatives = returns[~returns.exposure_id.str.startswith("L")]
    assert len(derivatives) == 3 and derivatives.raroc.isna().all()
    whole = risk.query("measure == 'economic_capital'").value.iloc[-1]
    assert returns.economic_capital.sum() == approx(whole)


def test_effective_epe_serves_the_portfolio_models_where_there_is_one_but_never_capital():
    tables = run_stages(with_trades(*BOOK), exposures={"counterparty_ead": "effective_epe"})
    claims, sets = tables["derivative_exposures"], tables["counterparty_risk"]
    assert list(claims.ead_source) == ["effective_epe", "sa_ccr", "notional"]
    assert claims.ead[0] == approx(1.4 * sets.effective_epe[0])
    assert list(claims.irb_rwa) == list(measured()["derivative_exposures"].irb_rwa)
    assert list(tables["fallbacks"].query("setting == 'exposures.counterparty_ead'").subject) == [
        "D"
    ]


def test_an_index_is_sold_by_weight_and_a_kth_to_default_in_full_on_each_name():
    names = {"basket_id": "I", "obligor_id": ["N0", "N1"], "weight": [3.0, 1.0]}
    basket = SOLD | {"reference_id": None, "basket_id": "I", "notional": 100.0, "currency": "EUR"}
    basket |= {"market_value": 0.0}
    trades = [
        basket | {"product": "index_cds"},
        basket | {"product": "kth_to_default", "kth": 1},
        basket | {"product": "tranche", "attachment": 0.0, "detachment": 0.1},
    ]
    curves = {"date": AS_OF, "currency": ["EUR", "USD"], "tenor": 5.0, "rate": 0.04}
    tables = run_stages(with_trades(*trades, baskets=names, yield_curves=curves))
    sold = tables["derivative_exposures"].query("product == 'sold_protection'")
    assert list(sold.ead) == approx([82.5, 27.5, 110, 110])
    assert {"sold: T1", "sold: T2"} <= set(tables["fallbacks"].subject)


def test_a_counterparty_that_defaults_in_a_shock_costs_its_loss_once():
    shock = {"where": {"sector": "Finance"}, "default": True}
    stress = {"shocks": {"dealer": shock, "nothing": {}}, "paths": {"quarters": 1}}
    inputs = with_trades(*BOOK) | {"scenarios": factor_scenario("calm", [0, 0, 0, 0])}
    tables = run_stages(inputs, stress=stress, cycle={"correlation": 0.1})
    dealer = tables["derivative_exposures"].query("obligor_id == 'DEALER'").iloc[0]
    rows = tables["stress_results"].query("model.isna()").set_index(["scenario", "measure"])
    assert rows.value["dealer", "impairment"] == approx(0.45 * dealer.ead)
    assert rows.change["dealer", "irb_rwa"] == approx(-dealer.irb_rwa)
    assert not tables["stress_results"].query("scenario == 'nothing'").change.dropna().any()
    held = tables["fallbacks"].query("subject == 'derivatives'").setting
    assert {"stress.shocks", "stress.paths.scenarios"} <= set(held)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"netting_sets": None}, "T0 rests on netting_set_id D, which has no row in netting_sets"),
        ({"baskets": None}, "T0 rests on basket_id I, which has no row in baskets"),
        ({}, "T0 rests on obligor_id STRANGER, which has no row in obligors"),
    ],
)
def test_a_trade_never_drops_out_for_want_of_another_feed(change, words):
    index = SOLD | {"product": "index_cds", "reference_id": None, "basket_id": "I"}
    inputs = with_trades(index, baskets={"basket_id": ["I"], "obligor_id": "STRANGER"})
    with pytest.raises(DataError, match=words):
        run_stages(inputs | change)


def test_bad_trades_are_rejected_by_name_and_the_rest_are_measured(tmp_path):
    heading = "as_of,trade_id,netting_set_id,product,direction,notional,maturity_date,"
    heading += "market_value,underlying,other_currency,other_notional\n"
    trades = {
        "OK,S,Equity forward,buy,100,2025-03-11,5,ACME,,": None,
        "T1,S,variance swap,buy,100,2025-03-11,5,ACME,,": "product is variance_swap for T1",
        "T2,S,equity_forward,buy,100,2025-03-11,,,,": "T2 has no market_value, underlying",
        "T3,S,equity_forward,pay_fixed,100,2025-03-11,5,ACME,,": "direction is pay_fixed",
        "T4,X,equity_forward,buy,100,2025-03-11,5,ACME,,": "netting_set_id X has no usable row",
        "T5,S,equity_forward,buy,-100,2025-03-11,5,ACME,,": "A notional of T5 is -100",
        "T6,S,equity_forward,buy,100,2024-03-11,5,ACME,,": "T6 matured on 2024-03-11",
        "T7,S,fx_forward,buy,100,2025-03-11,5,,USD,90": "and so is its currency",
        "T8,S,fx_forward,buy,100,2025-03-11,5,,CHF,90": "CHF, which has no usable rate",
    }
    folder = project(tmp_path, 'portfolio.models = ["vasicek"]\nquality.max_rejected_share = 0.95')
    rows = "".join(f"{MONDAY},{row}\n" for row in trades)
    deliver(folder, trades=heading + rows, netting_sets="netting_set_id,obligor_id\nS,A\n")
    result = run(folder)
    assert result.published, result.message
    reasons = result.table("rejected_rows").sort_values("line").reason
    for reason, words in zip(reasons, filter(None, trades.values()), strict=True):
        assert words in reason
    # CRE52: 1.4 x (replacement cost + 32% of the notional of a single share).
    assert query(folder, "SELECT trades, sa_ccr_ead FROM published.counterparty_risk") == [
        (1, approx(1.4 * (5 + 32)))
    ]
    summary = " ".join(result.summary().split())
    assert "SA-CCR only" in summary
    assert "Derivatives 1 1 51.80" in summary
    assert f"Total 4 3 {600 + 51.8:.2f}" in summary
    assert "A supervisory LGD is used for 4 of 4 exposures, with 100.0% of" in summary

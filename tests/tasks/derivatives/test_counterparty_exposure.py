from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from pydantic import ValidationError
from pytest import approx
from scipy.integrate import quad
from scipy.stats import norm

from lossbook.core.errors import DataError, SettingsError
from lossbook.tasks.derivatives.stages.counterparty_exposure import counterparty_exposure
from lossbook.tasks.derivatives.stages.swap_values import swap_values
from support.netting_sets import TODAY, after, trade
from support.result_checks import failed_checks
from support.swaps import exchange, market, ql_curve, ql_date, ql_swap, replicate, run, swap

QUICK = {"paths": 500, "dates_in_first_year": 6}
STILL = {"rate_volatility": 0, "fx_volatility": 0}
MIXED = [
    swap(years=1.8),
    swap("receive_fixed", 1.4, 0.01, currency="EUR"),
    exchange(years=0.6, price=1.28),
    exchange("cross_currency_swap", "sell", 2, 1.6, currency="GBP", fixed_rate=0.05),
]
MARGINED = {"margined": True, "threshold": 3e4, "own_threshold": 1e4, "minimum_transfer": 5e3}
# With euro rates still and dollar rates still, this forward's value is lognormal less a constant.
FORWARD = exchange(years=2, price=1.35)
EUROS, DOLLARS = 1.25e6 * np.exp(-0.003 * 2), 1.35e6 * np.exp(-0.042 * 2)


def simulate(trades, agreement=None, tables=None, **settings):
    return run(counterparty_exposure, market(trades, agreement, **tables or {}), **QUICK | settings)


def figures(*arguments, **settings):
    return simulate(*arguments, **settings)["simulated_exposures"].iloc[0]


def profile(*arguments, **settings):
    return simulate(*arguments, **settings)["exposure_profiles"].set_index("horizon_years")


def in_sets(**sets):
    return [row | {"netting_set_id": name} for name, rows in sets.items() for row in rows]


def black(receive, pay, variance):
    return ql.blackFormula(ql.Option.Call, pay, receive, np.sqrt(variance))


def agrees(rows, name, expected):
    """Three standard errors, where those are under 2% of the largest figure."""
    value, error = np.asarray(rows[name]), np.asarray(rows[f"{name}_std_error"])
    assert np.max(error) < 0.02 * np.max(expected)
    return np.all(np.abs(value - expected) <= 3 * error + 1e-6)


@pytest.mark.parametrize("direction", ["pay_fixed", "receive_fixed"])
def test_a_swaps_discounted_exposure_is_quantlibs_swaption_price(direction):
    # Only a day on which both legs pay has a swaption that is the same as the swap.
    curve = ql_curve()
    engine = ql.JamshidianSwaptionEngine(ql.HullWhite(curve, 0.05, 0.012))
    starts = {"A": 365, "B": 1460}
    rows = {
        name: swap(
            direction,
            start_date=TODAY + timedelta(days),
            maturity_date=(TODAY + timedelta(days)).replace(year=2034),
        )
        for name, days in starts.items()
    }
    rows["C"] = swap(direction, maturity_date=rows["A"]["maturity_date"], last_fixing=0.05)
    found = simulate(
        in_sets(**{name: [row] for name, row in rows.items()}),
        paths=40_000,
        dates_in_first_year=4,
        currencies={"USD": {"mean_reversion": 0.05, "rate_volatility": 0.012}},
    )["exposure_profiles"].set_index(["netting_set_id", "horizon_years"])
    for name, same_as in zip("ABC", "ABA", strict=True):
        exercise = ql.EuropeanExercise(ql_date(starts[same_as]))
        swaption = ql.Swaption(ql_swap(rows[same_as], curve)[0], exercise)
        swaption.setPricingEngine(engine)
        assert agrees(found.loc[name, starts[same_as] / 365], "discounted_exposure", swaption.NPV())


def test_an_fx_forwards_discounted_exposure_is_blacks_price_under_random_rates():
    # Amin and Jarrow (1991): the forward rate's variance takes in both bonds'.
    correlations = {"USD_rate": {"EUR_rate": 0.3, "EUR_fx": -0.4}, "EUR_rate": {"EUR_fx": 0.4}}
    matrix = np.array([[1, 0.3, -0.4], [0.3, 1, 0.4], [-0.4, 0.4, 1]])

    def variance_rate(years):
        duration = (1 - np.exp(-0.03 * (10 - years))) / 0.03
        loadings = np.array([0.015 * duration, -0.015 * duration, 0.12])
        return loadings @ matrix @ loadings

    settings = {"correlations": correlations, "rate_volatility": 0.015, "fx_correlation": 0}
    found = profile(
        [exchange(years=10, price=1.5)], paths=20_000, dates_in_first_year=4, **settings
    )
    legs = 1.25e6 * np.exp(-0.02 * 10), 1.5e6 * np.exp(-0.04 * 10)
    prices = [black(*legs, quad(variance_rate, 0, years)[0]) for years in found.index]
    assert agrees(found, "discounted_exposure", prices)


def test_an_fx_forwards_figures_are_the_closed_forms_integrals():
    def owed(years, to_bank=True):
        return black(*(EUROS, DOLLARS)[:: 1 if to_bank else -1], 0.12**2 * years)

    def adjustment(hazard, to_bank=True, other_hazard=0.0):
        total = hazard + other_hazard
        return quad(lambda t: 0.6 * hazard * np.exp(-total * t) * owed(t, to_bank), 0, 2)[0]

    settings = {"paths": 20_000, "dates_in_first_year": 12, "own_obligor_id": "BANK"}
    tables = simulate([FORWARD], rate_volatility=0, **settings)
    found, last = tables["simulated_exposures"].iloc[0], tables["exposure_profiles"].iloc[-1]
    assert agrees(found, "epe", quad(lambda t: np.exp(0.045 * t) * owed(t), 0, 1)[0])
    assert agrees(found, "cva", adjustment(0.03))
    assert agrees(found, "dva", adjustment(0.01, False))
    assert agrees(found, "cva_spread_sensitivity", adjustment(0.03 + 1e-4 / 0.6) - adjustment(0.03))
    assert agrees(
        found, "bilateral_cva", adjustment(0.03, True, 0.01) - adjustment(0.01, False, 0.03)
    )
    years = last["horizon_years"]
    width, growth = 0.12 * np.sqrt(years), 1 / ql_curve().discount(years)
    peak = EUROS * np.exp(width * norm.ppf(0.95) - width**2 / 2) - DOLLARS
    assert agrees(found, "peak_exposure", growth * peak)
    assert agrees(last, "negative_exposure", growth * owed(years, False))


def test_wrong_way_risk_shifts_the_value_by_so_many_standard_deviations():
    def loss_rate(years, shift):
        euros = EUROS * np.exp(shift * 0.12 * np.sqrt(years))
        return 0.6 * 0.03 * np.exp(-0.03 * years) * black(euros, DOLLARS, 0.12**2 * years)

    sets = [{"netting_set_id": "A", "obligor_id": "C"}, {"netting_set_id": "B", "obligor_id": "D"}]
    for shift in (0.5, -0.3):
        found = simulate(
            in_sets(A=[FORWARD], B=[FORWARD]),
            tables={"netting_sets": sets},
            paths=10_000,
            rate_volatility=0,
            wrong_way_of={"C": shift},
        )["simulated_exposures"]
        assert agrees(found.iloc[0], "cva", quad(loss_rate, 0, 2, args=(shift,))[0])
        assert agrees(found.iloc[0], "independent_cva", quad(loss_rate, 0, 2, args=(0,))[0])
        assert found["cva"][1] == found["independent_cva"][1]


def test_averages_stop_at_maturity_and_effective_exposure_never_falls():
    # With no volatility, 250,000 grows at 4.5% until day 40, and 50,000 of it until day 146.
    euros = [exchange(years=d / 365, price=p) for d, p in ((40, 1.05), (146, 1.2))]
    found = figures(euros, dates_in_first_year=200, **STILL)
    first, second = (
        1e6 * (1.25 * np.exp(0.004 * t) - price * np.exp(-0.045 * t))
        for t, price in ((40 / 365, 1.05), (0.4, 1.2))
    )
    grown = quad(lambda t: np.exp(0.045 * t) * (second + first * (t < 39.5 / 365)), 0, 0.4)[0]
    assert found["epe"] == approx(grown / 0.4, rel=1e-3)
    assert found["effective_epe"] == approx((first + second) * np.exp(0.045 * 34 / 365), rel=1e-3)
    assert found["epe_std_error"] == 0


@pytest.mark.parametrize(
    ("terms", "days"), [({}, 14), ({"remargin_days": 11}, 28), ({"margin_period_days": 5}, 7)]
)
def test_full_margin_leaves_the_move_over_the_margin_period(terms, days):
    # An option struck at the money when the last call was met, less the dollars' interest.
    found = profile([FORWARD], {"margined": True} | terms, paths=10_000, rate_volatility=0).loc[1]
    strike = (EUROS - DOLLARS) * np.exp(-0.045 * days / 365) + DOLLARS
    assert agrees(found, "discounted_exposure", black(EUROS, strike, 0.12**2 * days / 365))


@pytest.mark.parametrize(
    ("direction", "terms", "today", "later"),
    [
        ("buy", {}, (300, 0), (0, 0)),
        ("buy", {"threshold": 100, "variation_margin": 250}, (50, 0), (100, 0)),
        ("buy", {"minimum_transfer": 60, "variation_margin": 250}, (50, 0), (50, 0)),
        ("buy", {"minimum_transfer": 40, "variation_margin": 250}, (50, 0), (0, 0)),
        ("buy", {"threshold": 100, "initial_margin": 70}, (230, 0), (30, 0)),
        ("buy", {"initial_margin": 70, "variation_margin": 320}, (0, 20), (0, 0)),
        ("buy", {"initial_margin_posted": 70}, (370, 0), (70, 0)),
        ("buy", {"margined": False, "variation_margin": 250}, (50, 0), (50, 0)),
        ("sell", {"threshold": 100}, (0, 300), (0, 100)),
        ("sell", {"threshold": 100, "own_threshold": 20}, (0, 300), (0, 20)),
        ("sell", {"one_way": True}, (0, 300), (0, 300)),
        ("sell", {"variation_margin": -340}, (40, 0), (0, 0)),
    ],
)
def test_each_term_of_an_agreement_on_a_value_that_never_moves(direction, terms, today, later):
    curves = {"currency": ["USD", "EUR"], "tenor_years": 1.0, "zero_rate": 0.0}
    tables = {"discount_curves": curves | {"forward_rate": 0.0, "discount_factor": 1.0}}
    row = exchange(direction=direction, years=0.3, price=1.2497)
    found = profile([row], {"margined": True} | terms, tables, **STILL)
    found = found[["expected_exposure", "negative_exposure"]].to_numpy()
    assert found[:2] == approx(np.array([today, today]), abs=1e-6)
    assert found[-1] == approx(later, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_netting_never_raises_exposure(seed):
    random = np.random.default_rng(seed)
    rows = [row | {"notional": row["notional"] * random.uniform(0.8, 1.2)} for row in MIXED]
    trades = in_sets(all=rows, **{str(at): [row] for at, row in enumerate(rows)})
    found = simulate(trades, seed=seed)["exposure_profiles"].set_index("horizon_years")
    netted, names = found["netting_set_id"] == "all", ["expected_exposure", "negative_exposure"]
    gross = found[~netted].groupby("horizon_years")[names].sum()
    assert (found[netted][names] <= gross + 1e-6).all(axis=None)
    assert (found[netted][names] < 0.9 * gross).any(axis=None)


@pytest.mark.slow
def test_standard_errors_match_or_bound_the_spread_across_seeds():
    # The spread of 50 estimates is itself uncertain by a tenth.
    found = replicate(seeds=50, paths=500, dates_in_first_year=4)
    assert len(found) == 20
    for name, (values, errors) in found.items():
        ratio = values.std(ddof=1) / errors.mean()
        # These errors are only bounds. Batches do not see that wrong-way weights are fixed by rank,
        # and a maximum over dates that nearly tie varies less than any one of them.
        is_maximum = name in {("margined", "effective_epe"), ("margined", "peak_exposure")}
        assert ratio < 1.3, name
        assert ratio > 0.7 or is_maximum or name[1] == "share of cva", name


def scaled(row, factor):
    return row | {key: row[key] * factor for key in ("notional", "other_notional") if key in row}


@pytest.mark.parametrize("margined", [False, True])
def test_a_trades_share_is_the_derivative_in_its_size(margined):
    grown = {
        f"G{i}": [scaled(r, 1 + 1e-7 * (i == j)) for j, r in enumerate(MIXED)] for i in range(4)
    }
    # With no date inside the first margin period, today's balance counts on day 0 alone.
    trades = in_sets(A=MIXED, **grown)
    values = run(swap_values, market(trades))["trade_values"].groupby("netting_set_id")["value"]
    sets = (margined * values.sum()).rename("variation_margin").reset_index()
    sets = sets.assign(obligor_id="C", margined=margined)
    tables = simulate(trades, tables={"netting_sets": sets}, wrong_way=0.4)
    found = tables["simulated_exposures"].set_index("netting_set_id")[["epe", "cva"]]
    slopes = (found.loc[list(grown)] - found.loc["A"]).to_numpy() / 1e-7
    shares = tables["trade_exposures"].query("netting_set_id == 'A'")[["epe", "cva"]]
    assert shares.to_numpy() == approx(slopes, rel=1e-3)


def test_shares_add_up_under_collateral_and_the_checks_would_tell():
    terms = MARGINED | {
        "variation_margin": -2e4,
        "initial_margin": 5e3,
        "initial_margin_posted": 9e3,
    }
    tables = simulate(MIXED, terms, wrong_way=0.3)
    tables = {**tables, "trade_values": run(swap_values, market(MIXED))["trade_values"]}
    totals, shares = tables["simulated_exposures"], tables["trade_exposures"]
    assert shares[["epe", "cva"]].sum().tolist() == approx(
        totals[["epe", "cva"]].iloc[0], rel=1e-10
    )
    assert failed_checks(tables) == set()
    wrong = totals.assign(epe=1.01 * totals["effective_epe"], value=totals["value"] + 10)
    assert failed_checks(tables | {"simulated_exposures": wrong}) == {
        "trades_add_up",
        "effective_at_least_epe",
        "paths_start_at_value",
    }


def test_a_sets_figures_do_not_depend_on_other_sets():
    rows, terms = [exchange(years=1.2, currency="GBP", price=1.6), swap(years=1.1)], MARGINED
    sets = [{"netting_set_id": name, "obligor_id": "C"} | terms for name in "ANZ"]
    sets[2]["margin_period_days"] = 20
    others = in_sets(A=[swap(years=9, currency="EUR")], Z=MIXED)
    alone, among = simulate(rows, terms), simulate(rows + others, tables={"netting_sets": sets})
    for name in ("simulated_exposures", "exposure_profiles", "trade_exposures"):
        same = among[name].query("netting_set_id == 'N'").reset_index(drop=True)
        pd.testing.assert_frame_equal(same, alone[name], rtol=1e-9, atol=1e-6)


def test_a_set_that_cannot_be_simulated_whole_is_named_and_has_no_row():
    prices = {"date": TODAY, "currency": ["CHF"], "rate": [1.1]}
    option = trade("equity_forward", "buy", 1e6, 1, underlying="X")
    trades = in_sets(A=[swap(), option], B=[swap(), swap(currency="CHF")], C=[swap(years=1)])
    tables = simulate(trades, tables={"fx_rates": prices})
    assert tables["simulated_exposures"]["netting_set_id"].tolist() == ["C"]
    reasons = tables["fallbacks"].set_index("subject")["treatment"]
    assert reasons["A"].endswith("T0002 is equity_forward.")
    assert reasons["B"].endswith("CHF has no yield curve.")
    assert set(simulate([swap(), option], tables={"discount_curves": []})) == {"fallbacks"}


def test_each_default_that_a_run_relies_on_is_a_fallback():
    settings = {
        "currencies": {"USD": {"mean_reversion": 0.1, "rate_volatility": 0.01}},
        "correlations": {"USD_rate": {"EUR_fx": 0.1}},
        "wrong_way_of": {"Nobody": 0.5},
        "own_rating": "A",
    }
    tables = simulate([exchange(years=0.1)], **settings)
    found = tables["fallbacks"]
    assert set(found["setting"].str.removeprefix("counterparty.") + ": " + found["subject"]) == {
        "mean_reversion: EUR",
        "rate_volatility: EUR",
        "fx_volatility: EUR",
        "rate_correlation: EUR_rate and USD_rate",
        "rate_fx_correlation: EUR_fx and EUR_rate",
        "wrong_way_of: Nobody",
        "own_rating: A",
    }
    assert tables["simulated_exposures"][["dva", "bilateral_cva"]].isna().all(axis=None)


def test_the_banks_curve_may_be_its_grades():
    proxy = [{"rating": "A", "end_years": 5.0, "hazard": 0.01, "basis": "quoted", "peers": 1}]
    by_grade = figures([FORWARD], tables={"proxy_curves": proxy}, own_rating="A")
    assert by_grade["dva"] == figures([FORWARD], own_obligor_id="BANK")["dva"] > 0


def test_a_counterparty_in_default_costs_its_lgd_on_todays_exposure():
    rated = [{"obligor_id": "C", "rating": "D", "defaulted": True, "last_action_date": after(-1)}]
    found = simulate(
        in_sets(A=[exchange(price=1)], B=[exchange(price=2)]),
        {"initial_margin": 1e4},
        {"obligor_ratings": rated},
        own_obligor_id="BANK",
        wrong_way=0.5,
    )["simulated_exposures"]
    owed = EUROS - 1e6 * np.exp(-0.042 * 2) - 1e4
    assert found["cva"].tolist() == found["bilateral_cva"].tolist() == approx([0.6 * owed, 0])
    assert (found[["dva", "cva_spread_sensitivity"]] == 0).all(axis=None)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"correlations": {"EUR_fx": {"GBP_fx": 0.9, "USD_rate": 0.9}}},
            "eigenvalue of -.* among EUR_fx, GBP_fx, USD_rate",
        ),
        ({"correlations": {"EUR_rate": {"USD_fx": 0.1}}}, "USD is the base currency"),
        ({"correlations": {"EUR_fx": {"GBP_fx": 0.1}, "GBP_fx": {"EUR_fx": 0.2}}}, "each pair"),
        ({"own_rating": "AAB"}, "own_rating is AAB"),
        ({"own_rating": "A", "own_obligor_id": "BANK"}, "not both"),
        ({"peak_confidence": 0.999}, "use more paths"),
    ],
)
def test_impossible_settings_are_refused(settings, message):
    with pytest.raises((SettingsError, ValidationError), match=message):
        simulate([swap()], **settings)


def test_paths_that_memory_cannot_hold_are_refused_before_any_is_drawn():
    with pytest.raises(DataError, match=r"paths is 1,000,000\..* GB of memory, and the limit is 8"):
        simulate(MIXED, paths=1_000_000, dates_in_first_year=730)

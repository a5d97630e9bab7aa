"""Expected values are the Basel Framework's examples (CRE99), or CRE52's formulas by hand."""

from math import exp, log, sqrt
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from lossbook.core.choices.derivatives import Product
from lossbook.core.errors import DataError
from support.netting_sets import TODAY, after, baskets, measure, option, trade
from support.result_checks import failed_checks

PHI = NormalDist().cdf
CRUDE = {"underlying": "Crude oil", "commodity_group": "energy"}
RATES = [
    trade("interest_rate_swap", "pay_fixed", 10_000, 10, 30),
    trade("interest_rate_swap", "receive_fixed", 10_000, 4, -20),
    trade("swaption", "buy", 5_000 / 1.25, 11, 50, currency="EUR", **option("put", 0.06, 0.05)),
]
CREDIT = [
    trade("cds", "buy", 10_000, 3, 20, reference_id="A", reference_rating="AA"),
    trade("cds", "sell", 10_000, 6, -40, reference_id="B", reference_rating="BBB"),
    trade("index_cds", "buy", 10_000, 5, 0, basket_id="CDX", reference_rating="BBB"),
]
COMMODITIES = [
    trade("commodity_forward", "buy", 10_000, 0.75, -50, **CRUDE),
    trade("commodity_forward", "sell", 20_000, 2, -30, **CRUDE),
    trade("commodity_forward", "buy", 1e4, 5, 100, underlying="Silver", commodity_group="metals"),
]
# No date is 273.75 days away. This notional makes up for the quarter of a day in the factor.
NINE_MONTHS = COMMODITIES[0] | {"notional": 10_000 * sqrt(273.75 / 274)}
WEEKLY = {"margined": True, "minimum_transfer": 5, "remargin_days": 5}
WEEKLY |= {"initial_margin": 150, "variation_margin": 50}
BASKETS = baskets(CDX="ABCDE")
SHARE = trade("equity_forward", "buy", 1000, 2, underlying="S")
SOLD = trade("equity_option", "sell", 1000, 1, -50, underlying="S", **option("put", 100, 100))


def only(tables, name="sa_ccr"):
    (row,) = tables[name].itertuples()
    return row


def noted(tables, setting):
    notes = tables["fallbacks"].query("setting == @setting")
    return dict(zip(notes["subject"], notes["effect"], strict=True))


def exchange(direction, currency, notional, other, other_notional, product="fx_forward", **terms):
    legs = {"currency": currency, "other_currency": other, "other_notional": other_notional}
    return trade(product, direction, notional, 2, **legs, **terms)


@pytest.mark.parametrize(
    ("trades", "agreement", "cost", "addon", "multiplier", "ead"),
    [
        pytest.param(RATES, {}, 60, 347, 1, 569, id="interest_rate"),
        pytest.param(CREDIT, {}, 0, 282, 0.965, 381, id="credit"),
        pytest.param([NINE_MONTHS, *COMMODITIES[1:]], {}, 20, 3841, 1, 5406, id="commodity"),
        pytest.param(RATES + CREDIT, {}, 40, 629, 1, 936, id="rates_and_credit"),
        pytest.param(RATES + COMMODITIES, WEEKLY, 0, 1401, 0.958, 1879, id="margined"),
    ],
)
def test_basels_sample_netting_sets(trades, agreement, cost, addon, multiplier, ead):
    found = only(measure(trades, agreement, baskets=BASKETS))
    assert found.replacement_cost == cost
    assert (found.addon, found.ead) == approx((addon, ead), abs=0.5)
    assert found.multiplier == approx(multiplier, abs=5e-4)


def test_basels_adjusted_notionals():
    found = measure(RATES + CREDIT, baskets=BASKETS)["sa_ccr_trades"]["adjusted_notional"]
    assert list(found) == approx([78_694, 36_254, 37_428, 27_858, 51_836, 44_240], abs=0.5)


def test_an_fx_trade_counts_its_foreign_leg_or_the_larger_of_two():
    tables = measure(
        [
            exchange("buy", "USD", 900, "EUR", 400),
            exchange("buy", "EUR", 100, "GBP", 100, "cross_currency_swap"),
        ]
    )
    sets = tables["sa_ccr_hedging_sets"].set_index("hedging_set")["addon"]
    assert sets.to_dict() == approx({"EUR/USD": 0.04 * 500, "EUR/GBP": 0.04 * 160})
    assert list(tables["sa_ccr_trades"]["delta"]) == [-1, 1]


@pytest.mark.parametrize("other", ["USD", "GBP"])
def test_a_currency_pair_offsets_in_either_order(other):
    tables = measure(
        [
            exchange("buy", "EUR", 100, other, 120),
            exchange("buy", other, 120, "EUR", 100),
            exchange("buy", "EUR", 100, other, 125, "fx_option", **option("call", 1.1, 1.25)),
            exchange("sell", other, 125, "EUR", 100, "fx_option", **option("put", 1 / 1.1, 0.8)),
        ]
    )
    assert tables["sa_ccr_trades"]["delta"][2] == approx(PHI(log(1.1 / 1.25) / 0.15 + 0.075))
    assert only(tables).ead == approx(0, abs=1e-12)


def test_equities_combine_through_one_factor():
    index = trade("equity_option", "sell", 2000, 1, underlying="I", is_index=True)
    share, call = 0.32 * 1000, -0.20 * 2000 * PHI(0.75 / 2)
    expected = sqrt((0.5 * share + 0.8 * call) ** 2 + 0.75 * share**2 + 0.36 * call**2)
    assert only(measure([SHARE, index | option("call", 50, 50)])).addon == approx(expected)


def test_electricity_is_energy_with_its_own_factor_and_volatility():
    power = trade("commodity_option", "sell", 100, 1, underlying="P", **option("put", 9, 9))
    trades = [power | {"commodity_group": "electricity"}, COMMODITIES[1] | {"notional": 100}]
    one, other = 40 * PHI(-0.75), -18
    expected = sqrt((0.4 * (one + other)) ** 2 + 0.84 * (one**2 + other**2))
    assert only(measure(trades), "sa_ccr_hedging_sets").addon == approx(expected)


def test_tranches_and_kth_to_defaults_have_the_deltas_of_their_points():
    on = {"notional": 100, "years": 5, "basket_id": "CDX"}
    trades = [
        trade("tranche", "buy", attachment=0.03, detachment=0.07, **on),
        trade("kth_to_default", "sell", kth=2, **on),
    ]
    found = measure(trades, baskets=BASKETS)["sa_ccr_trades"]["delta"]
    assert list(found) == approx([15 / 1.42 / 1.98, -15 / 3.8 / 6.6])


def test_a_reference_takes_its_stated_rating_then_an_agencys_then_the_setting():
    on_names = [trade("cds", "buy", 100, 5, reference_id=name) for name in "AABCX"]
    on_names[0] |= {"reference_rating": "B2"}
    tables = measure(
        on_names + [trade("index_cds", "buy", 100, 5, basket_id=name) for name in ("I", "J")],
        baskets=baskets(I="ABX", J="ABCX"),
        obligors={"obligor_id": ["A", "C"], "external_rating": ["AA-", "D"]},
        ratings=[{"obligor_id": "B", "date": TODAY, "rating": "A+"}],
    )
    assert list(tables["sa_ccr_trades"]["subclass"]) == [
        *("credit_b", "credit_b", "credit_a", "credit_ccc", "credit_bb"),
        *("investment_grade_index", "speculative_index"),
    ]
    assert list(noted(tables, "sa_ccr.unrated_reference")) == ["X"]


def test_the_middle_bucket_takes_in_both_edges():
    swaps = [trade("interest_rate_swap", "pay_fixed", 1, years) for years in (0.99, 1, 5, 5.01)]
    found = measure(swaps)["sa_ccr_trades"]["component"]
    assert list(found) == ["short", "medium", "medium", "long"]


def test_duration_and_maturity_are_at_least_ten_business_days():
    tables = measure([trade("interest_rate_swap", "pay_fixed", 1e6, 2 / 365)])
    assert only(tables).addon == approx(0.005 * 1e6 * 0.04 * 0.2)
    assert noted(tables, "capital.overrides.sa_ccr.shortest_days") == {"N": 1e6}


def test_a_swap_counts_from_its_start_only_if_that_is_to_come():
    swaps = [trade("interest_rate_swap", "pay_fixed", 1, 4, start_date=after(s)) for s in (-2, 2)]
    found = measure(swaps)["sa_ccr_trades"]["supervisory_duration"]
    assert list(found) == approx([20 * (1 - exp(-0.2)), 20 * (exp(-0.1) - exp(-0.2))])


def test_negative_rates_need_a_shift():
    swaption = [trade("swaption", "buy", 1, 6, currency="EUR", **option("call", -0.005, 0))]
    with pytest.raises(DataError, match=r"T0001 .* rate_shifts.EUR above 0.005"):
        measure(swaption)
    shifted = measure(swaption, settings={"sa_ccr": {"rate_shifts": {"EUR": 0.01}}})
    assert only(shifted, "sa_ccr_trades").delta == approx(PHI(log(0.5) / 0.5 + 0.25))


@pytest.mark.parametrize(
    ("count", "terms", "days"),
    [
        (1, {"margin_period_days": 5}, 10),
        (1, {"margin_period_days": 40}, 40),
        (5000, {}, 10),
        (5001, {"remargin_days": 5}, 24),
    ],
)
def test_the_margin_period_has_floors(count, terms, days):
    found = only(measure([SHARE] * count, {"margined": True} | terms))
    assert found.margin_period_days == days
    assert found.addon == approx(count * 320 * 1.5 * sqrt(days / 250))


def test_what_can_be_owed_without_a_call_is_a_replacement_cost():
    terms = {"threshold": 50, "minimum_transfer": 10, "initial_margin": 30}
    found = only(measure([SHARE], {"margined": True, "initial_margin_posted": 5} | terms))
    assert (found.replacement_cost, found.collateral, found.basis) == (35, 25, "margined")


def test_a_margined_set_is_capped_at_its_unmargined_exposure():
    tables = measure([SHARE], {"margined": True, "threshold": 1000})
    found = only(tables)
    assert (found.basis, found.replacement_cost, found.ead) == ("capped", 0, approx(1.4 * 320))
    assert noted(tables, "feeds.netting_sets") == approx({"N": 1.4 * (1000 + 96 - 320)})


@pytest.mark.parametrize(
    ("policy", "trades", "agreement", "exempt"),
    [
        ("measured", [SOLD], {}, False),
        ("exempt_alone", [SOLD], {}, True),
        ("exempt_alone", [SOLD, SOLD], {}, False),
        ("exempt_together", [SOLD, SOLD], {}, True),
        ("exempt_together", [SOLD, SHARE], {}, False),
        ("exempt_together", [SOLD], {"margined": True}, False),
        ("exempt_together", [SOLD], {"initial_margin_posted": 10}, False),
        ("exempt_together", [SOLD | {"market_value": 1}], {}, False),
    ],
)
def test_sold_options_are_exempt_only_if_nothing_can_be_owed(policy, trades, agreement, exempt):
    found = only(measure(trades, agreement, {"sa_ccr": {"sold_options": policy}}))
    assert (found.ead == 0, found.basis == "sold_options") == (exempt, exempt)


def test_a_delivered_value_comes_before_the_models_and_one_is_needed():
    trades = [RATES[0], RATES[1] | {"market_value": None}]
    with pytest.raises(DataError, match="T0002 has no market_value"):
        measure(trades)
    values = {"trade_id": ["T0001", "T0002"], "value": [99, 7], "netting_set_id": "N"}
    tables = measure(trades, trade_values=values | {"product": "interest_rate_swap"})
    assert only(tables).market_value == 37
    assert only(tables).maturity_years == 7
    assert noted(tables, "feeds.trades") == {"N": 7}


@pytest.mark.parametrize(
    ("trades", "message"),
    [
        ([SHARE, SHARE | {"is_index": True}], "T0001 and T0002 .* differ in is_index"),
        ([trade("kth_to_default", "buy", 1, 5, basket_id="CDX", kth=6)], "CDX has 5 names"),
        (
            [exchange("buy", "USD", 125, "EUR", 100, "fx_option", **option("put", 1.2, 1.25))],
            "in EUR for one USD",
        ),
    ],
)
def test_terms_that_contradict_each_other_are_refused(trades, message):
    with pytest.raises(DataError, match=message):
        measure(trades, baskets=BASKETS)


def random_book(seed, size=400):
    random = np.random.default_rng(seed)

    def one(product):
        first, second = random.choice(["USD", "EUR", "GBP"], 2, replace=False)
        notional, sides = random.uniform(10, 100), ["buy", "sell"]
        terms = option(random.choice(["call", "put"]), random.uniform(0.5, 2), 1, 0.1)
        terms |= {"currency": first, "other_currency": second, "other_notional": notional}
        terms |= {"reference_id": random.choice(list("ABC")), "basket_id": "CDX", "kth": 1}
        terms |= {"attachment": 0.1, "detachment": 0.2, "commodity_group": "metals"}
        terms |= {"underlying": random.choice(list("XY"))}
        terms |= {"netting_set_id": f"N{random.integers(10)}"}
        years, value = random.uniform(0.1, 9), random.normal(0, 5)
        return trade(product, random.choice(sides), notional, years, value, **terms)

    return [one(product) for product in random.choice(list(Product), size)]


def test_netting_never_raises_exposure_and_mirrored_trades_have_none():
    book = random_book(1)
    netted = measure(book, baskets=BASKETS)["sa_ccr"]
    apart = [row | {"netting_set_id": f"{row['netting_set_id']}-{n}"} for n, row in enumerate(book)]
    gross = measure(apart, baskets=BASKETS)["sa_ccr"]
    gross = gross.groupby(gross["netting_set_id"].str[:2])[["addon", "ead"]].sum()
    assert (netted[["addon", "ead"]].to_numpy() < gross.to_numpy()).all()
    other = {"buy": "sell", "sell": "buy"}
    mirror = [
        row | {"direction": other[row["direction"]], "market_value": -row["market_value"]}
        for row in book
    ]
    assert measure(book + mirror, baskets=BASKETS)["sa_ccr"]["ead"].max() < 1e-9


def test_the_results_pass_their_checks_and_spoilt_ones_fail():
    tables = measure(random_book(2), {"margined": True, "threshold": 60}, baskets=BASKETS)
    assert set(tables["sa_ccr"]["basis"]) == {"margined", "capped"}
    # The random values take no account of the notionals.
    assert failed_checks(tables) == {"swap_value_plausible"}
    sets, hedging_sets = tables["sa_ccr"], tables["sa_ccr_hedging_sets"]
    spoilt = {
        "sa_ccr": sets.assign(ead=sets["ead"] * 1.01),
        "sa_ccr_hedging_sets": hedging_sets.assign(addon=hedging_sets["addon"] * 1.01),
        "sa_ccr_trades": tables["sa_ccr_trades"].iloc[1:],
    }
    assert failed_checks(spoilt) == {
        *("trades_all_measured", "addon_adds_up", "ead_within_bounds", "offsets_never_add"),
        "swap_value_plausible",
    }

"""Single-name swaps against the books, closed forms and QuantLib."""

from datetime import date

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from lossbook.models.curves import DiscountCurve, Quotes, SurvivalCurves, bootstrap_cds
from lossbook.models.curves.cds import widened
from lossbook.models.instruments import Swaps
from support.curves import RONCALLI, WEEKS

TENORS = [0.5, 1, 2, 3, 5, 7, 10]
FREE = DiscountCurve.flat(0)


def legs_on(curve, years, discount, recovery=0.4, **terms):
    swaps = Swaps.of(years, discount, **terms)
    count = len(swaps.rebates)
    return swaps.on_names(np.arange(count), curve.take([0] * count), np.full(count, recovery))


def test_values_and_annuities_on_a_flat_hazard():
    # Roncalli, table 3.7
    legs = legs_on(SurvivalCurves.from_hazards(0.005), TENORS, RONCALLI)
    assert 1e6 * legs.value(0.001) == approx([998, 1992, 3956, 5874, 9527, 12884, 17314], abs=0.5)
    at_100 = [-3492, -6963, -13811, -20488, -33173, -44804, -60121]
    assert 1e6 * legs.value(0.01) == approx(at_100, abs=0.5)
    assert legs.annuity == approx([0.499, 0.995, 1.974, 2.929, 4.744, 6.41, 8.604], abs=5e-4)


def test_values_and_annuities_on_a_gompertz_curve():
    # Roncalli, table 3.9, which prints -36,390.37 as -36,391
    curve = SurvivalCurves.from_cumulative_pds(WEEKS, -np.expm1(-0.05 * np.expm1(0.1 * WEEKS)))
    legs = legs_on(curve, TENORS, RONCALLI)
    assert 1e6 * legs.value(0.001) == approx([1037, 2146, 4585, 7316, 13631, 21034, 33999], abs=0.5)
    at_100 = [-3454, -6808, -13175, -19026, -28972, -36390, -42691]
    assert 1e6 * legs.value(0.01) == approx(at_100, abs=0.5)
    assert legs.annuity == approx([0.499, 0.995, 1.973, 2.927, 4.734, 6.38, 8.521], abs=5e-4)


@pytest.mark.parametrize(
    ("notional", "spread", "recovery", "premium", "premiums", "payment"),
    [(1e7, 0.02, 0.4, 5e4, 1e6, 6e6), (100, 0.009, 0.45, 0.225, 4.5, 55)],
)
def test_cash_flows_with_and_without_default(
    notional, spread, recovery, premium, premiums, payment
):
    # Roncalli, example 23; Skoglund and Chen, chapter 4
    safe = legs_on(SurvivalCurves.from_hazards(0), [0.25, 5], FREE, recovery)
    assert -notional * safe.value(spread) == approx([premium, premiums])
    doomed = SurvivalCurves(np.array([[28 / 12, 5]]), np.array([[0, np.inf]]))
    legs = legs_on(doomed, 5, FREE, recovery)
    assert notional * legs.protection == approx(payment)
    # Nine premiums, and the month that has accrued of the tenth, which Roncalli leaves out.
    assert notional * spread * legs.annuity == approx(premium * (9 + 1 / 3))


def test_a_name_in_default_pays_par_less_its_price():
    # Saunders and Allen, chapter 15
    legs = legs_on(SurvivalCurves.from_hazards(np.inf), 5, RONCALLI)
    assert 100 * legs.value(0.01) == approx(60)
    assert np.isnan(legs.par_spread)


def test_a_forward_swap_is_a_long_one_less_a_short_one():
    curve = SurvivalCurves(np.array([[1.1, 3, 9]]), np.array([[0.02, 0.3, 0.05]]))
    spot, forward = legs_on(curve, [2, 5], RONCALLI), legs_on(curve, 5, RONCALLI, start_years=2)
    assert forward.value(0.03) == approx(np.diff(spot.value(0.03)), abs=1e-14)
    assert forward.accrued == 0


def test_a_default_before_the_start_cancels_a_forward_swap():
    legs = legs_on(SurvivalCurves.from_hazards(np.inf), 5, RONCALLI, start_years=0.6)
    assert [*legs.value(0.01), *legs.due] == [0, 0]


def test_premium_accrues_from_the_later_of_the_start_and_the_last_payment():
    curve = SurvivalCurves.from_hazards(0.02)
    legs = legs_on(curve, [4.05] * 3, RONCALLI, start_years=[np.nan, -0.1, 0])
    assert legs.accrued == approx([0.2, 0.1, 0])


@pytest.mark.parametrize("maturity", [date(2029, 6, 20), date(2026, 12, 20), date(2027, 8, 4)])
def test_seasoned_standard_contracts_match_quantlibs_isda_engine(maturity):
    today, years = ql.Date(15, 5, 2024), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    calendar = ql.WeekendsOnly()
    end = ql.Date(maturity.day, maturity.month, maturity.year)
    rolls = [ql.Date(20, 3, 2024) + ql.Period(3 * n, ql.Months) for n in range(30)]
    dates = [calendar.adjust(roll) for roll in rolls if roll < end] + [end]
    rule = (ql.Following, ql.Unadjusted, ql.Period("3M"), ql.DateGeneration.CDS2015, False)
    swap = ql.CreditDefaultSwap(
        *(ql.Protection.Buyer, 1.0, 0.05, ql.Schedule(dates, calendar, *rule), ql.Following),
        *(ql.Actual360(), True, True, today, ql.FaceValueClaim(), ql.Actual360(True), True, today),
    )
    hazards = ql.HazardRateCurve([today, today + 730, today + 3650], [0.01, 0.01, 0.03], years)
    swap.setPricingEngine(
        ql.IsdaCdsEngine(
            ql.DefaultProbabilityTermStructureHandle(hazards),
            0.4,
            ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, years)),
            *(False, ql.IsdaCdsEngine.Taylor, ql.IsdaCdsEngine.NoBias),
        )
    )
    curve = SurvivalCurves(np.array([[2.0, 10]]), np.array([[0.01, 0.03]]))
    discount = DiscountCurve.flat(0.04)
    legs = legs_on(curve, (end - today) / 365, discount, trade_date=date(2024, 5, 15))
    # For a default on the last day QuantLib charges the whole day's premium: 5e-9 here.
    assert legs.clean_value(0.05) == approx(swap.NPV(), abs=1e-8)
    assert legs.value(0.05) == approx(swap.NPV() - swap.accrualRebateNPV(), abs=1e-8)


@pytest.mark.parametrize("traded", [None, date(2024, 5, 15)])
def test_a_widened_curve_is_the_bootstrap_of_widened_quotes(traded):
    random = np.random.default_rng(1)
    spreads = random.lognormal(-4.5, 1, (30, 1)) * np.array([0.5, 1, 3, 5, 10]) ** 0.1
    names, recovery = [[f"{n:02}"] for n in range(30)], random.uniform(0.1, 0.5, 30)

    def solved(values):
        quotes = Quotes.of(names, [0.5, 1, 3, 5, 10], values, recovery[:, None])
        return bootstrap_cds(quotes, RONCALLI, trade_date=traded).curves

    moved = widened(solved(spreads), recovery, 1e-4, RONCALLI, traded)
    assert moved.hazards == approx(solved(spreads + 1e-4).hazards, abs=1e-11)

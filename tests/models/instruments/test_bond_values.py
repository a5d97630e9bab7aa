"""Bonds and contingent convertibles against the books, closed forms and QuantLib."""

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from lossbook.models.curves import DiscountCurve, SurvivalCurves
from lossbook.models.instruments import Bonds, barrier_intensities, price_intensities
from lossbook.models.instruments.convertibles import no_safer_than
from support.curves import RONCALLI

FLAT = SurvivalCurves.from_hazards


def bonds(years, coupon, recovery, discount=RONCALLI, frequency=1, count=1):
    terms = np.broadcast_arrays(years, coupon, frequency, recovery, np.zeros(count))[:4]
    return Bonds(*np.array(terms, dtype=float), discount)


def test_yields_of_riskless_bonds():
    # Roncalli, table 3.2
    values = bonds([1, 2, 3, 4, 5], 0.05, 0).values(FLAT(np.zeros(5)))
    assert values.yields == approx([0.0052, 0.0098, 0.0139, 0.0176, 0.0208], abs=5e-5)


@pytest.mark.parametrize(
    ("recovery", "yields", "spreads_bp"),
    [
        (0, [0.0324, 0.0334, 0.0522, 0.1313], [0, 9.9, 198.2, 988.8]),
        (0.4, [0.0324, 0.033, 0.0441, 0.0823], [0, 6.1, 117.1, 498.8]),
        (0.8, [0.0324, 0.0326, 0.0366, 0.0485], [0, 2.2, 41.7, 161.3]),
    ],
)
def test_yields_and_spreads_of_risky_bonds(recovery, yields, spreads_bp):
    # Roncalli, table 3.4, with its last digits corrected
    values = bonds(10, 0.045, recovery, count=4).values(FLAT([0, 0.001, 0.02, 0.1]))
    assert values.yields == approx(yields, abs=5e-5)
    assert 1e4 * values.yield_spread == approx(spreads_bp, abs=0.05)


def test_the_annuity_prices_a_note_whose_coupons_stop_at_default():
    # Saunders and Allen, table 15.3, where the principal is safe
    pds, discount = [0.0722, 0.1391, 0.2013, 0.2589, 0.3124], DiscountCurve.flat(np.log(1.05))
    curves = SurvivalCurves.from_cumulative_pds([1, 2, 3, 4, 5], [pds] * 5)
    annuities = bonds([1, 2, 3, 4, 5], 0, 0, discount).values(curves).annuity
    weights = [0.8837, 0.7808, 0.69, 0.6097, 0.5388]
    assert np.diff(annuities, prepend=0) == approx(weights, abs=1e-4)
    assert (1 - discount.discount(5)) / annuities[-1] == approx(0.0618, abs=5e-5)


def test_the_par_spread_over_the_riskless_par_coupon_prices_at_par():
    discount = DiscountCurve.from_par_rates([2, 7], [0.03, 0.045])
    spread = bonds(7, 0.09, 0.3, discount, 2).values(FLAT(0.04)).par_spread
    assert bonds(7, 0.045 + spread, 0.3, discount, 2).dirty_prices(FLAT(0.04)) == approx(1)


def test_a_seasoned_bond_matches_quantlib():
    today, years = ql.Date(15, 3, 2024), ql.Thirty360(ql.Thirty360.BondBasis)
    ql.Settings.instance().evaluationDate = today
    dates = ql.MakeSchedule(ql.Date(15, 1, 2024), ql.Date(15, 1, 2031), ql.Period("6M"))
    bond = ql.FixedRateBond(0, 100, dates, [0.06], years, ql.Unadjusted)
    hazard = ql.FlatHazardRate(today, ql.QuoteHandle(ql.SimpleQuote(0.03)), years)
    rates = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, years))
    curve = ql.DefaultProbabilityTermStructureHandle(hazard)
    # QuantLib pays a recovery in the middle of a period, and the others at the time of default.
    for recovery, tolerance in [(0, 1e-10), (0.4, 1e-3)]:
        bond.setPricingEngine(ql.RiskyBondEngine(curve, recovery, rates))
        values = bonds(6 + 10 / 12, 0.06, recovery, DiscountCurve.flat(0.04), 2).values(FLAT(0.03))
        assert 100 * values.dirty == approx(bond.NPV(), abs=tolerance)
    assert 100 * values.accrued == approx(bond.accruedAmount())
    price = ql.BondPrice(100 * values.dirty[0], ql.BondPrice.Dirty)
    assert values.yields == approx(bond.bondYield(price, years, ql.Continuous, ql.Annual), abs=1e-8)


def test_yields_discount_the_promised_payments_to_the_price():
    random = np.random.default_rng(1)
    held = bonds(random.lognormal(1, 1.3, 200), random.uniform(0, 0.15, 200), 0.2, frequency=4)
    values, schedules = held.values(FLAT(random.lognormal(-3, 2, 200))), held.schedules
    discounts = np.exp(-values.yields[:, None] * schedules.pay_years)
    prices = held.coupons * (schedules.accruals * discounts).sum(axis=1) + discounts[:, -1]
    assert prices == approx(values.dirty, rel=1e-12)


def test_the_barrier_is_hit_as_often_as_quantlibs_one_touch_pays():
    # Chatterjee, equations 3.6 to 3.8 and the probability that follows them
    today, years = ql.Date(15, 3, 2024), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    dividends, rates = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, r, years)) for r in (0.02, 0.04)
    )
    volatility = ql.BlackConstantVol(today, ql.NullCalendar(), 0.3, years)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        *(dividends, rates, ql.BlackVolTermStructureHandle(volatility)),
    )
    option = ql.VanillaOption(
        ql.CashOrNothingPayoff(ql.Option.Put, 50, 1), ql.AmericanExercise(today, today + 3650, True)
    )
    option.setPricingEngine(ql.AnalyticDigitalAmericanEngine(process))
    share = np.array([[100], [50], [0.3], [0.02]])
    intensity = barrier_intensities(bonds(10, 0.07, 0.5, DiscountCurve.flat(0.04)), *share)
    assert -np.expm1(-10 * intensity) == approx(option.NPV() * np.exp(0.4), rel=1e-10)


def test_a_price_gives_back_the_intensity_that_made_it():
    intensities = np.linspace(0.01, 0.3, 12)
    held = bonds(np.linspace(9.3, 0.7, 12), 0.08, 0.25)
    values = held.values(FLAT(intensities))
    prices = values.dirty - values.accrued
    assert price_intensities(held, prices) == approx(intensities, rel=1e-10)
    assert np.isnan(price_intensities(bonds(5, 0.08, 0.25, count=2), np.array([2, 0.1]))).all()


def test_a_trigger_is_never_less_likely_than_default():
    random = np.random.default_rng(2)
    issuers = SurvivalCurves(np.tile([1.0, 3, 5], (50, 1)), random.uniform(0, 0.06, (50, 3)))
    intensities, years = random.uniform(0, 0.1, 50), random.uniform(0.2, 9, 50)
    curves, rise = no_safer_than(issuers, intensities, years)
    horizons = years[:, None] * np.linspace(0, 1, 40)
    triggered, own = curves.cumulative_pd(horizons), FLAT(intensities).cumulative_pd(horizons)
    assert (triggered >= np.maximum(issuers.cumulative_pd(horizons), own) - 1e-15).all()
    assert 0 < (rise > 0).sum() < 50
    assert triggered[rise == 0] == approx(own[rise == 0])

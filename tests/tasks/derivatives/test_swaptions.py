import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from pytest import approx

from lossbook.models.counterparty import HullWhite, Swaptions
from lossbook.models.curves import DiscountCurve
from lossbook.tasks.derivatives.stages.counterparty_exposure import counterparty_exposure
from lossbook.tasks.derivatives.stages.swaptions import rate_volatilities
from support.netting_sets import TODAY, after
from support.result_checks import failed_checks
from support.swaps import TENORS, ZERO_RATES, market, ql_curve, ql_date, ql_swap, run, swap


def fit(settings=None, **quotes):
    rows = {"date": TODAY, "currency": "USD", "expiry": [1.0], "tenor": 2.0, "kind": "normal"}
    tables = market([swap()], swaption_volatilities=rows | quotes)
    return run(rate_volatilities, tables, **settings or {})


def test_hull_white_volatility_from_three_black_quotes():
    # Skoglund and Chen, tables 5.4 and 5.5. Their zero rates are linear between years.
    rates = [3418, 3730, 4670, 6144, 8085, 10260, 12410, 14295, 16101, 17691]
    halves = np.arange(2, 21) / 2
    curve = DiscountCurve.from_zero_rates(halves, np.interp(halves, range(1, 11), rates) / 1e6)
    swaptions = Swaptions.of(curve, np.array([5.0, 4, 3]), np.array([5.0, 6, 7]), np.full(3, 2))
    prices = swaptions.quoted_prices(np.array([0.332995, 0.34735, 0.36545]), np.ones(3, bool))
    assert swaptions.strikes == approx([0.027328, 0.025307, 0.023066], abs=1e-6)
    assert prices == approx([0.03557, 0.03745, 0.03681], abs=1e-5)
    assert swaptions.fit(prices, 0.03).volatility == approx(0.00989, abs=2e-5)


@pytest.mark.parametrize("currency", ["USD", "EUR"])
def test_prices_are_quantlibs(currency):
    # No 29 February falls in these three years, so each is 365 days.
    curve, theirs = DiscountCurve.from_zero_rates(TENORS, ZERO_RATES[currency]), ql_curve(currency)
    ours = Swaptions.of(curve, np.array([1.0]), np.array([2.0]), np.array([1]))
    row = swap(years=3, rate=ours.strikes[0], notional=1, start_date=after(1))
    swaption = ql.Swaption(ql_swap(row, theirs)[0], ql.EuropeanExercise(ql_date(365)))
    swaption.setPricingEngine(ql.JamshidianSwaptionEngine(ql.HullWhite(theirs, 0.05, 0.012)))
    assert ours.prices(HullWhite(curve, 0.05, 0.012)) == approx([swaption.NPV()], rel=1e-6)
    swaption.setPricingEngine(ql.BachelierSwaptionEngine(theirs, ql.makeQuoteHandle(0.009)))
    assert ours.quoted_prices(np.array([0.009]), np.array([False])) == approx([swaption.NPV()])


def test_a_volatility_is_recovered_from_long_swaps_at_negative_rates():
    curve, years = DiscountCurve.flat(-0.01), np.array([1.0, 30.0])
    swaptions = Swaptions.of(curve, years, years, np.array([1, 2]))
    prices = swaptions.prices(HullWhite(curve, 0, 0.007))
    assert swaptions.fit(prices, 0).volatility == approx(0.007)


def test_the_fit_drives_the_paths_unless_the_settings_give_a_volatility():
    def simulated(tables, **own):
        settings = {"paths": 500, "dates_in_first_year": 4, "currencies": {"USD": own}}
        return run(counterparty_exposure, market([swap(years=2)]) | tables, **settings)

    fits = fit(volatility=0.015)
    row = fits["swaption_fits"].iloc[0]
    assert row["model_price"] == approx(row["price"])
    fitted = simulated(fits)
    assert fitted["fallbacks"]["setting"].tolist() == ["counterparty.mean_reversion"]
    for one, other in (
        (fitted, simulated({}, rate_volatility=row["rate_volatility"])),
        (simulated(fits, rate_volatility=0.01), simulated({})),
    ):
        pd.testing.assert_frame_equal(one["simulated_exposures"], other["simulated_exposures"])


def test_quotes_that_one_volatility_cannot_fit_draw_a_warning():
    expiry = [1.0, 3.0, 5.0]
    assert failed_checks(fit(expiry=expiry, volatility=[0.01, 0.01, 0.009])) == set()
    assert failed_checks(fit(expiry=expiry, volatility=[0.02, 0.01, 0.009])) == {"swaptions_fit"}


def test_a_lone_quote_fits_whatever_it_says_and_so_draws_a_warning():
    assert failed_checks(fit(volatility=0.02)) == {"counterparty.minimum_swaptions"}


@pytest.mark.parametrize(
    ("quotes", "reason"),
    [
        ({"currency": "CHF"}, "no yield curve"),
        ({"currency": "EUR", "expiry": [0.25], "tenor": 0.5, "kind": "lognormal"}, "positive"),
        ({"settings": {"mean_reversion": 1}, "tenor": 30.0}, "No short-rate volatility"),
    ],
)
def test_a_currency_that_cannot_be_fitted_is_left_out_by_name(quotes, reason):
    tables = fit(volatility=0.05, **quotes)
    assert set(tables) == {"fallbacks"}
    assert reason in tables["fallbacks"]["treatment"][0]

import math

import numpy as np
import pytest
from pytest import approx

from lossbook.core.errors import ModelError
from lossbook.models.provisions import LoanCurves, Loans, Outlook, expected_losses


def loans(**terms):
    usual = {"drawn": 100.0, "undrawn": 0.0, "lgd": 1.0, "life_years": 5.0}
    usual |= {"amortisation": "bullet", "coupon": 0.0, "effective_rate": 0.0}
    terms = usual | {"prepayment_rate": 0.0} | terms
    return Loans(
        **dict(zip(terms, map(np.atleast_1d, np.broadcast_arrays(*terms.values())), strict=True))
    )


def losses(book, hazards, payments_a_year=12):
    hazards, size = np.atleast_2d(hazards), len(book.drawn)
    rows = np.arange(size) % len(hazards)
    unrated = np.full(size, -1), rows, np.ones(size), np.zeros(size)
    curves = LoanCurves(Outlook.long_run(), np.empty((1, 0, 1)), hazards, *unrated)
    return expected_losses(book, curves, payments_a_year)


def hazard(pd):
    return -np.log1p(-np.asarray(pd))


@pytest.mark.parametrize("payments", [1, 2, 4, 12])
@pytest.mark.parametrize("life", [0, 0.01, 0.5, 1, 1.001, 7.3, 30])
def test_an_undiscounted_bullet_loses_lgd_times_its_cumulative_pd(life, payments):
    found = losses(loans(life_years=life, lgd=0.4, undrawn=20.0), hazard(0.02), payments)
    assert found.lifetime[0] == approx(0.4 * 120 * (1 - 0.98**life), rel=1e-12)
    assert found.twelve_months[0] == approx(0.4 * 120 * (1 - 0.98 ** min(life, 1)), rel=1e-12)
    assert (found.one_year_pd[0], found.lifetime_pd[0]) == (approx(0.02), approx(1 - 0.98**life))


def test_discounting_and_prepayment_make_a_geometric_series():
    book = loans(life_years=10.0, effective_rate=0.06, prepayment_rate=0.1, undrawn=30.0)
    drawn, undrawn = 0.97 * 0.9 / 1.06, 0.97 / 1.06
    series = 100 * (1 - drawn**10) / (1 - drawn) + 30 * (1 - undrawn**10) / (1 - undrawn)
    assert losses(book, hazard(0.03), 1).lifetime[0] == approx(0.03 * series, rel=1e-12)


def test_a_linear_loan_year_by_year():
    book = loans(life_years=4.0, amortisation="linear", lgd=0.5)
    found = losses(book, hazard([[0.1, 0.2, 0.1, 0.5]]), 1)
    by_year = [50 * 0.1, 37.5 * 0.9 * 0.2, 25 * 0.72 * 0.1, 12.5 * 0.648 * 0.5]
    assert [found.twelve_months.item(), found.lifetime.item()] == approx([5, sum(by_year)])


@pytest.mark.parametrize("rate", [1e-12, 1e-4, 0.0999999, 0.1000001, 3.0])
def test_one_period_loses_its_pd_to_the_last_bits(rate):
    # The C library's expm1, on each side of where the kernel changes method.
    found = losses(loans(life_years=1.0), np.array([[rate]]), 1)
    assert found.lifetime.item() == approx(-100 * np.expm1(-rate), rel=5e-16, abs=0)


def test_twelve_month_loss_of_a_bbb_loan():
    # Saunders and Allen, equation 6.3
    book = loans(drawn=1e8, lgd=0.4887, coupon=0.06, effective_rate=0.06)
    assert losses(book, hazard(0.0018), 1).twelve_months[0] == approx(87_966, abs=0.5)


def test_lifetime_loss_on_a_constant_exposure():
    # Saunders and Allen, table 14.4
    two_years = hazard([[0.0002], [0.3344]]) / 2
    book = loans(drawn=[61_627.0, 61_627.0], lgd=0.5, life_years=2.0)
    assert losses(book, two_years).lifetime[0] == approx([6, 10_304], abs=0.5)


def test_a_zero_coupon_loan_less_its_loss_is_worth_its_price():
    # Saunders and Allen, figure 5.3: the PD is 5% in the first year and 9.7034% over two.
    riskless = 100 / 1.08 / 1.1204
    yearly = np.diff(hazard([0, 0.05, 0.05 + 0.94 * 0.05 + 0.01 * 0.0034]))
    lost = losses(loans(drawn=riskless, life_years=2.0), yearly).lifetime[0]
    assert riskless - lost == approx(74.62, abs=0.005)


def payments_of(loan, frequency):
    """The start, end, opening balance and repayment of each period, one after another."""
    ends = [loan.life_years]
    while ends[0] - 1 / frequency > 1e-9:
        ends.insert(0, ends[0] - 1 / frequency)
    periods = list(zip([0, *ends], ends, strict=False))
    growth = [(1 + loan.coupon) ** (end - start) - 1 for start, end in periods]
    # A short first period pays its share of the level instalment.
    shares = [rise / ((1 + loan.coupon) ** (1 / frequency) - 1) for rise in growth]
    level = 1 / sum(s / (1 + loan.coupon) ** end for s, end in zip(shares, ends, strict=True))
    owed = 1.0
    for (start, end), rise, share in zip(periods, growth, shares, strict=True):
        repaid = {
            "bullet": float(end == loan.life_years),
            "linear": (end - start) / loan.life_years,
            "annuity": level * share - owed * rise,
        }[loan.amortisation]
        yield start, end, owed, repaid
        owed -= repaid
    assert owed == approx(0, abs=1e-9)


def default_by(hazards, years):
    return -math.expm1(-sum(h * min(max(years - y, 0), 1) for y, h in enumerate(hazards)))


def random_loans(size=90, **terms):
    random = np.random.default_rng(5)
    drawn = {
        "drawn": random.uniform(1, 1e6, size),
        "undrawn": random.uniform(0, 1e5, size),
        "lgd": random.random(size),
        "life_years": random.integers(1, 365 * 12, size) / 365,
        "amortisation": random.choice(["bullet", "linear", "annuity"], size),
        "coupon": random.uniform(-0.01, 0.2, size),
        "effective_rate": random.uniform(-0.01, 0.2, size),
        "prepayment_rate": random.uniform(0, 0.4, size),
    }
    return loans(**drawn | terms), 10 ** random.uniform(-7, 0, (size, 12))


@pytest.mark.parametrize("frequency", [1, 4, 12])
def test_random_loans_agree_with_a_plain_loop_over_their_payments(frequency):
    book, hazards = random_loans()
    found = losses(book, hazards, frequency)
    for row, curve in enumerate(hazards):
        loan = book.take(row)
        for horizon, loss in ((1, found.twelve_months), (math.inf, found.lifetime)):
            expected = sum(
                (default_by(curve, min(end, horizon)) - default_by(curve, min(start, horizon)))
                * (loan.drawn * (1 - loan.prepayment_rate) ** start + loan.undrawn)
                * owed
                / (1 + loan.effective_rate) ** start
                for start, end, owed, _ in payments_of(loan, frequency)
            )
            assert loss[0, row] == approx(loan.lgd * expected, rel=1e-9)


def test_the_lifetime_loss_is_the_present_value_of_the_cash_that_goes_unpaid():
    # The definition of a credit loss in IFRS 9: contractual less expected cash flows.
    book, hazards = random_loans(coupon=0.07, effective_rate=0.07, undrawn=0.0, prepayment_rate=0.0)
    for row, found in enumerate(losses(book, hazards).lifetime[0]):
        loan = book.take(row)
        unpaid = sum(
            (repaid + owed * (1.07 ** (end - start) - 1))
            * default_by(hazards[row], end)
            / 1.07**end
            for start, end, owed, repaid in payments_of(loan, 12)
        )
        assert found == approx(loan.lgd * loan.drawn * unpaid, rel=1e-9)


def test_a_loan_has_the_same_bits_alone_as_in_a_book_of_many_batches():
    book, hazards = random_loans(size=20_000)
    whole = losses(book, hazards).lifetime[0]
    for row in (0, 7_777, 19_999):
        assert losses(book.take([row]), hazards[row]).lifetime[0, 0] == whole[row]


@pytest.mark.parametrize(
    ("term", "value", "message"),
    [
        ("life_years", np.nan, "life is nan"),
        ("prepayment_rate", 1.0, "prepayment rate is 1.0"),
        ("effective_rate", -1.0, "effective rate is -1.0"),
        ("coupon", np.nan, "coupon is nan"),
        ("amortisation", "balloon", "Amortisation is balloon"),
    ],
)
def test_terms_with_no_answer_are_refused(term, value, message):
    with pytest.raises(ModelError, match=message):
        losses(loans(**{term: value}), 0.01)

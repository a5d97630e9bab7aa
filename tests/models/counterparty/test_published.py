"""Skoglund and Chen, chapter 5, unless a test says otherwise."""

import numpy as np
import pytest
from pytest import approx

from lossbook.models.counterparty import Agreements, Credit
from lossbook.models.counterparty.shares import BATCHES, Shares, Split
from lossbook.models.counterparty.valuation import PathValues
from lossbook.models.curves import SurvivalCurves

RISING = [8782, 11968, 14083, 15569, 16597, 17248, 17565]
EXPOSURES = np.array([*RISING, *RISING[::-1], 0])
EDGES = np.arange(16) * 120 / 365.25
LGD = 0.6
# The book's figures leave out LGD and discounting, so they are compared with CVA / LGD at no rate.


def credit(spreads_bp):
    hazards = np.array(spreads_bp) / 1e4 / LGD
    return Credit(SurvivalCurves.from_hazards(hazards), np.full(len(hazards), LGD))


def first_to_default(spreads_bp, other_spreads_bp):
    weights = credit(spreads_bp).first_loss_weights(EDGES, EDGES[1:], credit(other_spreads_bp))
    return weights @ EXPOSURES / LGD


def test_cva_weighs_exposure_by_unconditional_default_probabilities():
    # Table 5.1
    weights = credit([500]).loss_weights(EDGES)[0] / LGD
    assert weights[[0, 1, 7, 14]] == approx([0.027, 0.0263, 0.0223, 0.0184], abs=5.1e-5)
    assert weights @ EXPOSURES == approx(4625.82, abs=0.1)


def test_cva_moves_with_the_spread():
    # Table 5.2
    shifts = (0, 100, 10, 1, -1, -10, -100)
    cvas = [credit([500]).widened(bp).loss_weights(EDGES)[0] @ EXPOSURES / LGD for bp in shifts]
    changes = [728.22, 75.42, 7.57, -7.57, -76.01, -787.5]
    assert np.array(cvas[1:]) - cvas[0] == approx(changes, abs=0.02)


def test_bilateral_cva_counts_only_the_first_default():
    # Table 5.3
    theirs, own = [500, 300, 100, 800, 1000, 500, 500, 500, 500], [500] * 5 + [300, 100, 800, 1000]
    adjusted = first_to_default(theirs, own)
    assert adjusted == approx(
        [3823.73, 2459.34, 880.17, 5528.62, 6472.09, 4121.48, 4449.44, 3426.96, 3191.75], abs=0.1
    )
    assert adjusted - first_to_default(own, theirs) == approx(
        [0, -1662.14, -3569.27, 2101.66, 3280.34, 1662.14, 3569.27, -2101.66, -3280.34], abs=0.1
    )


def test_bilateral_cva_after_both_spreads_move():
    # The text after table 5.3
    assert first_to_default([600] * 3, [600, 500, 400]) == approx(
        [4275.39, 4434.4, 4601.11], abs=0.1
    )
    theirs, own = [600, 400], [400, 200]
    bilateral = first_to_default(theirs, own) - first_to_default(own, theirs)
    assert bilateral == approx([1550.53, 1784.61], abs=0.1)


def test_expected_loss_on_a_swap_that_survives_or_has_defaulted():
    # Saunders and Allen, table 14.4
    curves = SurvivalCurves.from_cumulative_pds([2], [[0.0002], [0.3344], [1]])
    weights = Credit(curves, np.full(3, 0.5)).loss_weights(np.array([0.0, 2.0]))[:, 0]
    assert weights * [61627, 61627, 101721] == approx([6, 10304, 50860], abs=0.5)


@pytest.mark.parametrize(
    ("own_threshold", "values", "exposures"),
    [
        (np.inf, [1000, 2000, 500, 3000, 9000, 13000], [1000, 2000, 0, 1000, 8500, 10000]),
        (0, [100, 200, -500, 300, 900, 1300], [100, 200, 0, 100, 1400, 1000]),
    ],
    ids=["one way", "two way"],
)
def test_margin_that_arrives_two_days_late(own_threshold, values, exposures):
    # The lagged model of tables 5.9 to 5.14
    terms = Agreements(*np.array([[0, own_threshold, 0, 0, 0, 0]], float).T)
    balance = terms.margin_due(np.array([[0, 0, *values[:-2]]]))
    assert terms.exposures(np.array([values]), balance)[0][0].tolist() == exposures


def test_marginal_expected_exposures_of_four_netted_swaps():
    # Table 5.18, after a day and 1, 3, 4, 7 and 8 years. The fourth swap mirrors the third.
    three = np.array(
        [
            [
                [-2811.59, 2663.94, -3820.18],
                [8102.22, -30471.66, -42540.19],
                [-15119.55, -15038.48, -50351.79],
                [1557.03, -12335.43, -16237.1],
                [0, 0, 0],
                [0, 0, 0],
            ],
            [
                [3826.08, -3727.28, 5173.13],
                [-27810.76, 56120.01, 54957.01],
                [29832.35, -47425.14, 116663.73],
                [-6526.14, 8586.75, 116009.61],
                [955.81, 1490.68, 2297.5],
                [0, 0, 0],
            ],
            [
                [-5173.11, 5134.27, -6970.6],
                [38928.21, -80038.62, -77549.72],
                [-82608.48, -57333.04, -170954.54],
                [-24548.52, 7250.35, -188617.8],
                [-2011.84, 35583.99, -118283.63],
                [35949.01, 23062.21, -49491.32],
            ],
        ]
    )
    marginal = np.array(
        [
            [-2210.59, -24337.28, -21823.78, -5412.37, 0, 0],
            [2999.74, 37025.67, 48832.03, 38669.87, 1581.33, 0],
            [-4047.9, -52529.45, -84521.01, -62872.6, -28237.16, 0],
            [4047.9, 52529.45, 84521.01, 62872.6, 28237.16, 0],
        ]
    )
    trades, one_set = np.arange(4), np.zeros(4, int)
    for date, netted in enumerate([789.15, 12688.39, 27008.25, 33257.5, 1581.33, 0]):
        values = np.tile(np.vstack([three[:, date], -three[2, date]]), BATCHES)
        held = PathValues(trades, trades, np.ones(4), values)
        total = held.of_groups(one_set, 1)
        shares = Shares(one_set, np.ones(4), values.shape[1])
        shares.add(Split(np.maximum(total, 0), total, held), np.ones((1, 1)))
        assert shares.estimate().value == approx(marginal[:, date], abs=0.011)
        assert shares.estimate().value.sum() == approx(netted, abs=0.011)

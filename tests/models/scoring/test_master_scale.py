import numpy as np
from pytest import approx
from scipy.special import ndtr

from lossbook.models.scoring.master_scale import market_scale, nearest_grade

NAN = np.nan


def test_grades_part_at_the_geometric_mean_of_their_pds():
    grades = np.array([0.001, 0.001, NAN, 0.1])
    assert nearest_grade(np.array([0, 0.0099, 0.0101, 1]), grades).tolist() == [1, 1, 3, 3]


def test_unquoted_grades_take_the_premium_of_their_neighbours():
    real = ndtr([-4, -3, -2, -1, 0])
    quoted = ndtr([NAN, -2, NAN, -0.5, NAN])
    assert market_scale(quoted, real, 9, 4) == approx(ndtr([-3, -2, -1.25, -0.5, 0.5]))
    assert market_scale(quoted * NAN, real, 0.25, 4) == approx(ndtr([-3.5, -2.5, -1.5, -0.5, 0.5]))


def test_grades_that_trade_out_of_order_share_a_pd():
    scale = market_scale(ndtr([-1, -2, 0, NAN]), np.full(4, NAN), 0.3, 5)
    assert scale == approx(ndtr([-1.5, -1.5, 0, NAN]), nan_ok=True)

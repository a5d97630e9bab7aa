from functools import partial

import numpy as np
import pytest

from lossbook.core.errors import ModelError
from lossbook.models import curves, cycle, provisions, ratings, scoring

MATRIX = np.array([[0.9, 0.1], [0.0, 1.0]])


@pytest.mark.parametrize(
    ("call", "valid"),
    [
        (partial(curves.bootstrap_bond_spreads, None), "refuse_curve, floor_at_zero"),
        (partial(curves.bootstrap_bond_prices, None, None, None), "floor_at_zero"),
        (partial(curves.bootstrap_cds, None, None), "floor_at_zero"),
        (partial(cycle.common_factor, None, None, 0.95, 3), "noise, arma"),
        (partial(provisions.allowance, None, None, None), "ifrs9, cecl"),
        (partial(ratings.Migration.from_matrix, MATRIX), "weighted"),
        (partial(ratings.fit_law, "weibull", None, None), "least_squares"),
        (partial(ratings.fit_law, lives=None, table=None), "weibull"),
        (partial(ratings.lives_by_grade, None, None), "every_year"),
        (partial(ratings.supplied_estimate, None, None, None, None), "proportional"),
        (partial(ratings.AdjustmentPolicy, 0), "pool"),
        (ratings.EstimationPolicy, "nearest_grade"),
        (ratings.HistoryPolicy, "second_best"),
        (partial(scoring.z_score, ratios=None), "listed"),
        (partial(scoring.z_zone, scores=None), "listed"),
    ],
)
def test_a_word_that_is_no_choice_is_refused_with_those_that_are(call, valid):
    with pytest.raises(ModelError, match=f"is 'floor', but must be one of .*{valid}"):
        call("floor")


def test_a_choice_is_given_as_the_word_of_its_setting():
    given = partial(provisions.allowance, np.array([1]), 1.0, 5.0)
    assert (given("ifrs9"), given("cecl")) == (1, 5)

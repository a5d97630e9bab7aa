import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.ratings.stages.mortality import mortality
from lossbook.tasks.ratings.stages.transitions import transitions
from support.published_matrices import SP
from support.rated_books import AS_OF, cyclical_ratings
from support.stages import call, warnings_of


def run(actions=None, **settings):
    actions = cyclical_ratings() if actions is None else actions
    return call(mortality, as_of=AS_OF, settings={"mortality": settings}, ratings=actions)


def test_every_curve_of_a_markov_history_is_near_its_chain():
    tables = run()
    curves = tables["pd_curves"].query("subject == 'B' and horizon_years == 5").set_index("source")
    assert set(curves.index) == {"mortality", "weibull", "gompertz", "log_logistic"}
    truth = np.linalg.matrix_power(SP, 5)[5, -1]
    assert list(curves.cumulative_pd) == approx([truth] * 4, rel=0.15)
    laws = curves.drop("mortality")
    assert laws.cumulative_pd.between(laws.lower, laws.upper).all()
    assert len(tables["default_laws"].query("rating == 'B'")) == 4


def test_a_grade_with_no_default_has_a_floored_curve_and_no_law():
    names = pd.DataFrame({"obligor_id": range(50), "rating": ["AAA", "B"] * 25}).astype(str)
    default = pd.DataFrame([{"obligor_id": "1", "rating": "D", "date": pd.Timestamp("2023-05-01")}])
    tables = run(pd.concat([names.assign(date=pd.Timestamp("2022-12-31")), default]))
    assert list(tables["mortality_tables"].cumulative_pd) == approx([0, 1 / 25])
    one_year = tables["pd_curves"].query("horizon_years == 1")
    assert list(one_year.cumulative_pd) == approx([1e-5, 1 / 25])
    named = tables["fallbacks"].groupby("subject").setting.agg(set)
    of_mortality = {"mortality.laws", "mortality.fewest_obligors", "mortality.fewest_defaults"}
    assert named["AAA"] == {"ratings.minimum_pd", *of_mortality}
    assert named["BB"] == {"mortality.fewest_obligors"}


def test_least_squares_fits_the_table_more_closely_and_gives_no_interval():
    likely, squares = (
        run(laws=["weibull"], fitting=f) for f in ("maximum_likelihood", "least_squares")
    )
    assert squares["default_laws"].max_error.sum() < likely["default_laws"].max_error.sum()
    assert squares["pd_curves"].lower.isna().all()


def test_a_history_with_no_default_is_skipped():
    with pytest.raises(Skip, match="no default"):
        run(cyclical_ratings().query("rating != 'D'"))


def test_a_table_with_few_defaults_is_no_lower_than_the_chain_and_warns_if_it_is_used():
    names = pd.DataFrame({"obligor_id": range(50), "rating": ["A", "B"] * 25}).astype(str)
    later = pd.DataFrame({"obligor_id": ["0", "1"], "rating": ["B", "D"]})
    actions = pd.concat([names.assign(date="2022-12-31"), later.assign(date="2023-05-01")])
    feeds = {"as_of": AS_OF, "ratings": actions.astype({"date": "datetime64[s]"})}
    chain = call(transitions, **feeds)
    sources = {"obligors": {"pd_sources": ["mortality"]}}
    tables = call(mortality, settings=sources, **feeds, **chain)
    own, least = (one["pd_curves"].query("subject == 'A'").cumulative_pd for one in (tables, chain))
    assert list(own) == approx(list(least)) and own.min() > 1e-5
    assert "0 defaults" in warnings_of(tables)["mortality.fewest_defaults", "A"]
    assert not warnings_of(call(mortality, **feeds, **chain))

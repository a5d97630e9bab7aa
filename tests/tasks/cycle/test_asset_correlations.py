import pandas as pd
import pytest
from pytest import approx

from lossbook.core.errors import ModelError
from lossbook.tasks.book.stages.obligors import obligor_risk
from lossbook.tasks.cycle.stages.asset_correlations import asset_correlations
from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.ratings.stages.transitions import obligor_ratings
from support.rated_books import AS_OF, CORRELATION, cyclical_ratings, yearly_defaults
from support.stages import call, warnings_of

# Roncalli, example 42
DEFAULTS = [3, 1, 14, 0, 33, 3, 53, 1, 4, 0, 1, 8, 7, 3, 5, 5, 0, 49, 0, 7]


def test_a_rating_history_gives_the_correlation_that_drove_it():
    counts = call(obligor_ratings, as_of=AS_OF, ratings=cyclical_ratings())
    table = call(asset_correlations, as_of=AS_OF, **counts)["asset_correlations"]
    assert list(table.method) == ["maximum_likelihood", "moments"]
    assert ((table.lower < CORRELATION) & (table.upper > CORRELATION)).all()


@pytest.mark.parametrize(("pds", "expected"), [("estimated", 0.28486), ("given", 0.28864)])
def test_delivered_counts_match_roncalli_and_a_thin_segment_is_named(pds, expected):
    counts = [
        yearly_defaults(DEFAULTS, segment="retail", pd=0.02),
        yearly_defaults([0, 1, 0, 0, 0], segment="banks", pd=0.001),
    ]
    settings = {"asset_correlation": {"segment_pds": pds}}
    tables = call(asset_correlations, settings=settings, default_counts=pd.concat(counts))
    retail = tables["asset_correlations"].query("segment == 'retail'").set_index("method")
    assert retail.correlation["maximum_likelihood"] == approx(expected, abs=5e-5)
    assert tables["fallbacks"].subject.item() == "default_counts: banks"


def test_given_pds_must_be_given():
    settings = {"asset_correlation": {"segment_pds": "given"}}
    with pytest.raises(ModelError, match="no usable pd for all in 2004"):
        call(asset_correlations, settings=settings, default_counts=yearly_defaults(DEFAULTS))


def test_with_no_counts_the_stage_is_skipped():
    with pytest.raises(Skip):
        call(asset_correlations)


def estimate(segment, correlation, lower=0.01, source="default_counts"):
    counts = {"years": 9, "obligor_years": 900, "defaults": 9, "pd": 0.01, "method": "moments"}
    return counts | {
        "source": source,
        "segment": segment,
        "correlation": correlation,
        "lower": lower,
    }


ESTIMATES = [estimate(None, 0.1), estimate("Ba", 0.2), estimate("steel", 0.3, lower=0)]
FROM_RATINGS = estimate(None, 0.4, source="ratings")
LENIENT = {"asset_correlation": {"minimum_years": 1, "minimum_defaults": 1}}
BASEL_AT_ONE_PERCENT = approx(0.1928, abs=5e-5)


@pytest.mark.parametrize(
    ("settings", "estimates", "expected", "source", "named"),
    [
        ({"asset_correlation": "basel"}, ESTIMATES, BASEL_AT_ONE_PERCENT, "basel", []),
        ({}, [FROM_RATINGS, *ESTIMATES], 0.1, "moments", []),
        ({}, [FROM_RATINGS], 0.4, "moments", []),
        ({}, [], BASEL_AT_ONE_PERCENT, "basel", ["moments"]),
        ({"correlation_segment": "rating"}, ESTIMATES, 0.2, "moments", []),
        ({"correlation_segment": "sector"}, ESTIMATES, 0.1, "moments", ["steel"]),
        ({"correlation_segment": "sector"}, [FROM_RATINGS, *ESTIMATES], 0.1, "moments", ["steel"]),
        (
            {"correlation_segment": "exposure_class"},
            [FROM_RATINGS, *ESTIMATES],
            0.4,
            "moments",
            ["corporate"],
        ),
        (
            {"correlation_segment": "country"},
            [],
            BASEL_AT_ONE_PERCENT,
            "basel",
            ["no country", "moments"],
        ),
        (
            {"correlation_segment": "sector", "uncertain_correlation": "use"},
            ESTIMATES,
            0.3,
            "moments",
            [],
        ),
    ],
)
def test_an_obligor_takes_its_own_correlation_then_the_chosen_one_then_basels(
    settings, estimates, expected, source, named
):
    names = {"obligor_id": ["own", "x"]}
    tables = call(
        obligor_risk,
        settings={"obligors": {"asset_correlation": "moments"} | settings, **LENIENT},
        exposures=names | {"as_of": "2024-03-28", "exposure_id": ["1", "2"], "drawn": 1.0},
        obligors=names | {"pd": 0.01, "sector": "steel", "asset_correlation": [0.5, None]},
        obligor_ratings=names
        | {"rating": "BB", "defaulted": False, "last_action_date": "2020-01-01"},
        asset_correlations=estimates,
    )
    assert list(tables["obligor_risk"].asset_correlation) == [0.5, expected]
    assert list(tables["obligor_risk"].correlation_source) == ["obligor", source]
    assert list(tables.get("fallbacks", {"subject": []})["subject"]) == named


def test_a_thin_estimate_warns_only_if_an_obligor_takes_it():
    thin = {"years": 6, "defaults": 19}
    tables = call(
        obligor_risk,
        settings={"obligors": {"asset_correlation": "moments"}},
        exposures=[{"as_of": "2024-03-28", "exposure_id": "1", "obligor_id": "x", "drawn": 1.0}],
        obligors=[{"obligor_id": "x", "pd": 0.01}],
        asset_correlations=[row | thin for row in (FROM_RATINGS, *ESTIMATES)],
    )
    assert set(warnings_of(tables)) == {
        ("asset_correlation.minimum_years", "default_counts: all together"),
        ("asset_correlation.minimum_defaults", "default_counts: all together"),
    }

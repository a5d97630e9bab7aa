"""Each size that can run away is refused with its value, its limit and a remedy, or is raisable."""

import json
import re
import tracemalloc
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lossbook.core.errors import DataError, ModelError, SettingsError
from lossbook.core.settings import Settings
from lossbook.core.settings.limits import RunLimits
from lossbook.core.settings.validation import validated
from lossbook.flows import backfill
from lossbook.models import portfolio
from lossbook.models.curves import DiscountCurve, SurvivalCurves
from lossbook.models.curves.schedule import of_like_length
from lossbook.models.portfolio.revaluation import Loans, horizon_values
from lossbook.tasks.portfolio.stages.risk import creditrisk_plus
from lossbook.tasks.quality.sizes import size_findings
from lossbook.tasks.run.arrivals import missed_dates
from lossbook.tasks.run.job import Configuration
from support.portfolio_tables import varied_book
from support.projects import project, run
from support.stages import call, table

LEVELS = list(np.linspace(0.5, 0.99, 201))
MACRO = {f"v{n}": {"in_downturn": "low"} for n in range(31)}


def names(count):
    return [f"N{n}" for n in range(count)]


@pytest.mark.parametrize(
    ("settings", "said", "limit"),
    [
        (
            {"portfolio": {"scenarios": 10**11}},
            "portfolio.scenarios is 100,000,000,000, and the limit is 100,000,000. Use fewer",
            "max_scenarios",
        ),
        (
            {"portfolio": {"scenarios": 10**7, "periods": 40}},
            "is 40, so 10,000,000 scenarios would need about 9.6 GB of memory, and the limit is 8.",
            "max_memory_gb",
        ),
        ({"ratings": {"scale": names(1000)}}, "1,000 entries, and the limit is 120.", "max_grades"),
        ({"portfolio": {"confidence": LEVELS}}, "portfolio.confidence has 201", "max_levels"),
        ({"loss_backtests": {"confidence": LEVELS}}, "backtests.confidence has 201", "max_levels"),
        ({"stress": {"reverse": {"losses": LEVELS}}}, "reverse.losses has 201", "max_levels"),
        ({"cycle": {"kalman": True, "variables": MACRO}}, "has 31", "max_kalman_variables"),
        (
            {
                "roll_rates": {"bucket_days": [*range(1, 900)]},
                "obligors": {"default_days_past_due": 500},
            },
            "bucket_days has 499",
            "max_buckets",
        ),
        (
            {"ratings": {"scale": names(120), "matrix_horizons": [*np.linspace(1, 99, 2000)]}},
            "matrix_horizons has 2,000 entries",
            "max_memory_gb",
        ),
        ({"schedule": {"lag_days": 10**9}}, "lag_days is 1,000,000,000", "max_backfill_days"),
    ],
)
def test_a_setting_past_its_limit_is_refused_until_that_is_raised(settings, said, limit):
    with pytest.raises(SettingsError, match=f"{re.escape(said)}.* raise {limit} under"):
        validated(settings, "")
    raised = validated(settings | {"limits": {limit: 10**12, "max_memory_gb": 10**6}}, "")
    assert raised.material() == Settings.model_validate(settings).material()


def test_a_size_that_nothing_uses_is_not_refused():
    unused = {
        "portfolio": {"models": ["vasicek"], "scenarios": 10**11},
        "cycle": {"variables": MACRO},
    }
    assert validated(unused, "").portfolio.scenarios == 10**11


def test_a_run_from_before_a_limit_is_not_held_to_it():
    def limits_of(recorded):
        settings = {"portfolio": {"scenarios": 10**9}, "limits": recorded}
        made = SimpleNamespace(
            plugins=(), settings=settings, profile="default", own_feeds=(), suites={}
        )
        return Configuration.of_run(made).settings.limits

    assert limits_of({"max_columns": 5000}).excess("max_factors", 3000, "") is None
    assert limits_of({"max_factors": 2500}).max_factors == 2500


def refusals(settings=None, **feeds):
    frames = {name: table(name, rows) for name, rows in feeds.items()}
    return [str(found) for found in size_findings(frames, Settings.model_validate(settings or {}))]


def book(sectors, lent=None):
    ids = names(sectors)
    loans = {"as_of": "2024-03-28", "exposure_id": ids[:lent], "obligor_id": ids[:lent], "drawn": 1}
    return {"obligors": {"obligor_id": ids, "sector": ids, "pd": 0.01}, "exposures": loans}


def test_three_thousand_sectors_refuse_the_run_before_any_model(tmp_path):
    files = {name: pd.DataFrame(rows).to_csv(index=False) for name, rows in book(3000).items()}
    result = run(project(tmp_path, "", **files))
    assert result.status == "refused"
    assert result.message == (
        "obligors has 3,000 sectors and countries as factors, and the limit is 2,000. Give each "
        "obligor a broader sector, or raise max_factors under [limits]."
    )
    assert list(result.table("stages").stage) == ["select", "validate"]


def test_sectors_count_only_where_they_are_correlated_factors_of_the_book():
    assert refusals(**book(3000, lent=2000)) == []
    assert refusals({"portfolio": {"models": ["vasicek", "creditrisk_plus"]}}, **book(3000)) == []
    assert refusals({"limits": {"max_factors": 3000}}, **book(3000)) == []


@pytest.mark.parametrize(
    ("feed", "column", "size", "rest"),
    [
        ("ratings", "agency", 201, {"obligor_id": "A", "rating": "A"}),
        ("default_counts", "segment", 1001, {"obligors": 9, "defaults": 1}),
        ("factor_returns", "factor", 2001, {"return": 0.01}),
    ],
)
def test_a_feed_is_refused_one_past_its_limit(feed, column, size, rest):
    rows = pd.DataFrame({"date": "2024-01-01", column: names(size), **rest})
    assert refusals(**{feed: rows[1:]}) == []
    (said,) = refusals(**{feed: rows})
    assert said.startswith(f"{feed} has {size:,} ") and f"the limit is {size - 1:,}." in said


@pytest.mark.parametrize(("product", "refused"), [("index_cds", 0), ("kth_to_default", 1)])
def test_a_basket_is_limited_only_where_a_recursion_prices_it(product, refused):
    trade = {"as_of": "2024-03-28", "trade_id": "T", "netting_set_id": "S", "direction": "buy"}
    trade |= {"product": product, "basket_id": "B", "notional": 1, "maturity_date": "2029-03-28"}
    said = refusals(trades=[trade], baskets={"basket_id": "B", "obligor_id": names(2001)})
    assert [line[:29] for line in said] == ["baskets has 2,001 names in B,"] * refused


def test_a_scorecards_bins_are_counted_over_all_characteristics():
    cases = [json.dumps({"region": f"r{n % 7}", "trade": f"t{n % 5}"}) for n in range(350)]
    history = {"date": "2020-12-31", "obligor_id": names(350), "segments": cases}
    history["defaulted"] = np.arange(350) % 3 == 0
    (said,) = refusals({"limits": {"max_scorecard_bins": 11}}, scorecard_history=history)
    assert said.startswith("scorecard_history has 12 bins, and the limit is 11.")


def test_pairs_of_sector_and_country_are_held_to_the_memory():
    settings = {"portfolio": {"models": ["creditrisk_plus"], "country_weight": 0.5}}
    with pytest.raises(DataError, match="6 pairs of sector and country, on 4 factors, would need"):
        call(
            creditrisk_plus,
            settings=settings | {"limits": {"max_memory_gb": 1e-7}},
            **varied_book(),
        )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"first": "1924-03-11"}, "is 36,525 days, and the limit is 11,000. Check the years"),
        ({"first": "2024-03-11", "workers": 10**5}, "100,000 workers .* max_workers_per_core"),
    ],
)
def test_a_backfill_past_its_limits_is_refused_before_anything_starts(tmp_path, options, said):
    with pytest.raises(SettingsError, match=said):
        backfill(project(tmp_path), last="2024-03-11", **options)
    assert not (tmp_path / "warehouse").exists()


def test_catching_up_for_ever_stops_at_the_first_run():
    monday, settings = date(2024, 3, 11), validated({"schedule": {"catch_up_days": 10**9}}, "")
    ledger = SimpleNamespace(dates=lambda _: [monday], current=lambda _: {monday})
    loaded = SimpleNamespace(settings=settings, profile="default")
    assert missed_dates(ledger, loaded, monday + timedelta(2)) == [monday + timedelta(1)]


def test_the_models_refuse_what_no_machine_could_finish():
    one = {"pd": np.array([0.1]), "default_loss": np.ones(1), "asset_correlation": np.zeros(1)}
    with pytest.raises(ModelError, match="100,000,000,000 scenarios are too many"):
        portfolio.Sampling(10**11)
    plain = portfolio.Sampling(importance=False, precision=0.01)
    with pytest.raises(ModelError, match="plain scenarios, and the limit is"):
        portfolio.simulate(portfolio.Book(**one), [1 - 1e-10], plain)
    wild = portfolio.Book(**one, pd_volatility=np.array([1e200]))
    with pytest.raises(ModelError, match="pd_volatility over its PD"):
        portfolio.creditrisk_plus(wild, [0.99], np.ones((1, 1)))


@given(st.lists(st.floats(0, 3e6), max_size=30), st.integers(1, 9))
def test_batches_hold_each_contract_once_and_stay_small(periods, most):
    periods = np.array(periods)
    batches = of_like_length(periods, most)
    assert sorted(row for rows in batches for row in rows) == list(range(len(periods)))
    assert all(len(rows) <= most for rows in batches)
    assert all(len(rows) == 1 or len(rows) * periods[rows].max() <= 2e6 for rows in batches)


def test_a_loan_that_matures_in_9999_does_not_swell_the_others():
    # Closed form: with no default and no discounting, a loan is worth its principal and coupons.
    years, size = np.append(7975.0, np.full(3999, 3.0)), 4000
    loans = Loans(
        np.zeros(size, int), years, np.full(size, 0.05), np.full(size, "bullet"), np.ones(size)
    )
    riskless = SurvivalCurves(np.ones((1, 1)), np.zeros((1, 1)))
    tracemalloc.start()
    values = horizon_values(loans, 1, DiscountCurve.flat(0), riskless)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert values[:, 0] == approx(1 + 0.05 * years)
    assert peak < 20e6  # One array of all 4,000 by 7,975 years is 255 MB.


def test_the_manual_gives_every_limit_with_its_default():
    page = (Path(__file__).parents[2] / "docs/limits.md").read_text(encoding="utf-8")
    for name, field in RunLimits.model_fields.items():
        assert f"| `{name}` | {field.default:,} |" in page

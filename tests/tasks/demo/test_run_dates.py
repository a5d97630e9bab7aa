"""No estimate jumps because of where the run's date falls in a month, a quarter or a year."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.core.settings import Settings
from lossbook.tasks.demo import loan_history, provisions, ratings
from lossbook.tasks.demo.bank import GRADES, WITHDRAWN, invent_bank
from lossbook.tasks.engine.evaluate import State
from lossbook.tasks.engine.registry import built_in_graph
from lossbook.tasks.engine.stage import Inputs
from lossbook.tasks.provisions.outlook import weighted_scenarios
from support.stages import table

pytestmark = pytest.mark.xdist_group("run_dates")

SETTINGS = Settings.model_validate(
    {
        "ratings": {"history_years": 12},
        "roll_rates": {"history_years": 1},
        "provisions": {"scenario_weights": {"severe": 1}},
        "cycle": {
            "kalman": True,
            "own_dynamics": "noise",
            "variables": {
                "real_gdp": {"transform": "growth", "in_downturn": "low"},
                "unemployment_rate": {"in_downturn": "high"},
            },
        },
    }
)


@cache
def demo_feeds():
    random = np.random.default_rng(1)
    bank = invent_bank(random)
    files = {}
    for subject in (ratings.RATINGS, loan_history.LOAN_HISTORY, provisions.PROVISIONS):
        files |= subject.files(bank, random)
    grade = bank.actions["grade"]
    files["ratings.csv"] = bank.actions.assign(
        rating=np.where(grade == WITHDRAWN, "NR", GRADES[grade])
    )
    names = ("ratings", "macro", "delinquencies", "defaults", "recoveries", "scenarios")
    return {name: table(name, files[f"{name}.csv"]) for name in names}


def calibrated(day, known):
    """The parameters on `day`, from what was known on another. Macro comes a month late."""
    feeds = {
        name: rows[rows["date"] <= known - pd.Timedelta(days=30 * (name == "macro"))]
        for name, rows in demo_feeds().items()
    }
    results = State.of(built_in_graph(), day.date(), SETTINGS, feeds)
    fits = results["cycle_parameters"].set_index("method")["value"]
    matrices = results["point_in_time_matrices"].query("year == 1 and to_rating == 'D'")
    standing = [*fits["macro_regression"], *fits["kalman"], *results["roll_rate_pds"]["pd"]]
    sliding = [
        *fits["migrations"],
        *results["grade_pds"].query("rank > 3")["pd"],
        *matrices.query("from_rating in ['BB', 'B', 'CCC']")["probability"],
        *results["lgd_estimates"]["downturn_lgd"],
    ]
    return standing, sliding, feeds | {"cycle_parameters": results["cycle_parameters"]}


# A quarter that ends on a Monday, one that ends on a Sunday, a year's end, and a seeded month's.
SEEDED = pd.Timestamp("2024-07-01") + pd.offsets.BMonthEnd(np.random.default_rng(1).integers(1, 12))


@pytest.mark.parametrize("day", ["2025-06-27", "2024-06-28", "2024-12-30", str(SEEDED.date())])
def test_a_business_day_with_no_news_hardly_moves_a_calibration(day):
    today = pd.Timestamp(day)
    standing, sliding, _ = calibrated(today, today)
    standing_next, sliding_next, _ = calibrated(today + pd.offsets.BDay(), today)
    assert standing_next == standing
    # Three days are a hundredth of each year's migrations, which pass to the year before.
    assert sliding_next == approx(sliding, rel=0.05)


def test_a_scenario_s_outlook_shortens_day_by_day():
    known = pd.Timestamp("2025-06-30")
    frames = calibrated(known, known)[2] | {"scenario_weights": table("scenario_weights", [])}
    frames["scenarios"] = frames["scenarios"].query("period <= '2027-06-30'")
    # The scenario's last year is half covered around New Year, and runs out on 30 June.
    for first, last in (("2025-12-28", "2026-01-03"), ("2026-06-28", "2026-07-02")):
        means = [
            weighted_scenarios(Inputs(day.date(), SETTINGS, frames)).outlook.over(5).mean
            for day in pd.date_range(first, last)
        ]
        assert np.abs(means).max() > 1 and np.abs(np.diff(means, axis=0)).max() < 0.02

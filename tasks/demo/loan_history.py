"""The demo bank's own experience: past defaults, scored cases, and months of arrears."""

import numpy as np
import pandas as pd
from scipy.special import expit

from ...core.day_count import DAYS_A_YEAR
from .bank import DATES, Bank, Subject, pick

_MEAN_LGD = {"senior": 0.42, "senior_secured": 0.22, "subordinated": 0.68}
_MONTHLY_ROLLS = np.array(
    [
        [0.975, 0.025, 0, 0, 0],
        [0.55, 0.15, 0.30, 0, 0],
        [0.25, 0.10, 0.15, 0.50, 0],
        [0.10, 0.05, 0.05, 0.10, 0.70],
        [0, 0, 0, 0, 1],
    ]
)

# Loans keep their own LGD, so that the estimates can be compared with them.
_SETTINGS = """
[exposures]
ccf_sources = ["calibrated", "exposure"]
credit_balances = "nothing_drawn"
over_limit = "nothing_undrawn"

[scorecard]
default_rate = 0.019
"""


def _files(bank: Bank, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    small_firms = bank.obligors[bank.obligors["obligor_id"].str.startswith("S")]
    past_pds = 0.014 * random.lognormal(0, 0.8, 1500)
    # The history keeps every default and one survivor in ten, as development samples do.
    defaulted = random.random(len(past_pds)) < expit(np.log(10 * past_pds))
    history = _characteristics(_numbered("P", len(past_pds)), past_pds, random)
    year_ends = np.resize(pd.date_range(end=DATES[0], periods=4, freq="YE"), len(history))
    return _workouts(bank, random) | {
        "scorecard_history.csv": history.assign(date=year_ends, defaulted=defaulted),
        "scorecard_inputs.csv": _characteristics(
            small_firms["obligor_id"].to_numpy(), small_firms["pd"].to_numpy(), random
        ),
        "delinquencies.csv": _arrears(random),
    }


def _numbered(prefix: str, count: int) -> np.ndarray:
    return np.array([f"{prefix}{number:04}" for number in range(1, count + 1)])


def _characteristics(ids: np.ndarray, pds: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    signals = np.log(pds / 0.014) + 0.6 * random.standard_normal((3, len(ids)))
    columns = {
        "obligor_id": ids,
        "leverage": expit(0.6 * signals[0]).round(2),
        "interest_cover": np.exp(1.3 - 0.5 * signals[1]).round(1),
        "conduct": np.select([signals[2] > 1.2, signals[2] > 0.2], ["poor", "fair"], "good"),
    }
    return pd.DataFrame(columns)


def _workouts(bank: Bank, random: np.random.Generator, count: int = 500) -> dict[str, pd.DataFrame]:
    """Bad years bring more defaults and higher losses, and bad workouts last longer."""
    cycle = bank.cycle.iloc[:-1]
    weights = np.exp(-0.5 * cycle.to_numpy())
    year = random.choice(len(cycle), count, p=weights / weights.sum())
    dates = pd.to_datetime(cycle.index[year].astype("str")) + _days(random.uniform(0, 364, count))
    seniority = pick(random, {"senior": 55, "senior_secured": 35, "subordinated": 10}, count)
    mean = pd.Series(seniority).map(_MEAN_LGD).to_numpy() - 0.04 * cycle.to_numpy()[year]
    lgd = random.beta(3 * mean, 3 * (1 - mean))
    length = (200 + 1100 * lgd) * random.uniform(0.5, 1.5, count)
    product = pick(random, {"Term loan": 60, "Revolving facility": 40}, count)
    limit, usage = random.lognormal(13.5, 1, count).round(-2), random.beta(3, 2, count)
    revolves = product == "Revolving facility"
    ead = limit * np.where(revolves, usage + (1 - usage) * random.beta(0.9, 0.7, count), 1)
    closed = pd.Series(dates + _days(length))
    defaults = {
        "default_id": _numbered("D", count),
        "date": dates,
        "ead": ead.round(2),
        "seniority": seniority,
        "product": product,
        "closed_date": closed.where(closed <= DATES[-1]),
        "discount_rate": 0.06,
        "drawn_before": np.where(revolves, limit * usage, np.nan).round(2),
        "undrawn_before": np.where(revolves, limit * (1 - usage), np.nan).round(2),
    }
    recoveries = pd.concat(
        pd.DataFrame(
            {
                "default_id": defaults["default_id"],
                "date": dates + _days(when * length),
                "amount": (
                    share * ead * (1.02 - lgd) * 1.06 ** (when * length / DAYS_A_YEAR)
                ).round(2),
                "cost": (0.02 * share * ead).round(2),
            }
        )
        for when, share in ((0.4, 0.3), (1, 0.7))
    )
    return {
        "defaults.csv": pd.DataFrame(defaults),
        "recoveries.csv": recoveries[recoveries["date"] <= DATES[-1]],
    }


def _days(days: np.ndarray) -> pd.TimedeltaIndex:
    return pd.to_timedelta(np.round(days), unit="D")


def _arrears(random: np.random.Generator, accounts: int = 500) -> pd.DataFrame:
    months = pd.date_range(end=DATES[0], periods=13, freq="ME")
    states = [random.choice(4, accounts, p=[0.88, 0.06, 0.03, 0.03])]
    for _ in months[1:]:
        thresholds = _MONTHLY_ROLLS.cumsum(axis=1)[states[-1], :-1]
        states.append(np.sum(random.random((accounts, 1)) > thresholds, axis=1))
    ids = _numbered("K", accounts)
    index = pd.MultiIndex.from_product([months, ids], names=["date", "exposure_id"])
    rows = pd.DataFrame({"days_past_due": 30 * np.ravel(states)}, index).reset_index()
    return rows.assign(product="Credit card")


LOAN_HISTORY = Subject("loan_history", _files, _SETTINGS)

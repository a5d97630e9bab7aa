"""Small books for the provisions stage, and a calibrated cycle to run them in."""

from functools import cache

import numpy as np
import pandas as pd

from lossbook.tasks.book.stages.obligors import obligor_risk
from lossbook.tasks.cycle.stages.cycle import cycle_index
from lossbook.tasks.cycle.stages.point_in_time import point_in_time
from lossbook.tasks.provisions.stages import provisions
from lossbook.tasks.ratings.stages.transitions import obligor_ratings, transitions
from support.rated_books import AS_OF, FACTOR, cyclical_ratings
from support.stages import call

TODAY = pd.Timestamp(AS_OF)
QUARTERS = pd.date_range("2003-12-31", TODAY, freq="QE")
_STATE = np.append(0, FACTOR.repeat(4)) + np.random.default_rng(1).normal(0, 0.4, (2, 81))
MACRO = pd.DataFrame(
    {
        "date": QUARTERS,
        "output": 100 * np.exp(np.cumsum(0.02 + 0.01 * _STATE[0]) / 4),
        "jobless": 6 - _STATE[1],
    }
).melt("date")
CYCLE = {
    "variables": {
        "output": {"in_downturn": "low", "transform": "growth"},
        "jobless": {"in_downturn": "high"},
    }
}


def in_years(years):
    return TODAY + pd.Timedelta(days=round(365 * years))


@cache
def long_run():
    feeds = {"as_of": AS_OF, "ratings": cyclical_ratings()}
    return call(obligor_ratings, **feeds) | call(transitions, **feeds)


@cache
def cyclical():
    """The tables of a calibration that ends in a downturn."""
    options = {"as_of": AS_OF, "settings": {"cycle": CYCLE}, "macro": MACRO}
    tables = long_run() | call(cycle_index, ratings=cyclical_ratings(), **options, **long_run())
    more = call(point_in_time, **options, **tables)
    joined = {n: pd.concat([tables[n], more[n]]) for n in ("pd_curves", "cycle_parameters")}
    return tables | joined | {"macro": MACRO}


def factor_scenarios(**paths):
    """Rows of `scenarios` that give the factor itself, a value a year."""
    return [
        {"date": in_years(-0.1), "scenario": name, "variable": "credit_factor", "value": value}
        | {"period": TODAY + pd.DateOffset(years=year)}
        for name, path in paths.items()
        for year, value in enumerate(path, 1)
    ]


def book_of(loans, settings=None, **tables):
    """A loan is its terms and its obligor's. It has an obligor of its own unless it names one."""
    usual = {"as_of": TODAY, "drawn": 100.0, "lgd": 0.5, "maturity_date": in_years(5)}
    rows = pd.DataFrame(
        usual | {"exposure_id": f"L{n}", "obligor_id": f"O{n}"} | loan
        for n, loan in enumerate(loans)
    )
    obligors = rows.drop_duplicates("obligor_id")
    rated = obligors.reindex(columns=["obligor_id", "rating"]).dropna()
    rated = rated.assign(defaulted=rated["rating"] == "D", last_action_date=TODAY)
    tables |= {"exposures": rows, "obligors": obligors, "obligor_ratings": rated}
    return tables | call(obligor_risk, as_of=AS_OF, settings=settings, **tables)


def provide(loans, settings=None, **tables):
    return call(provisions, as_of=AS_OF, settings=settings, **book_of(loans, settings, **tables))


def effects(tables):
    return tables["fallbacks"].set_index("setting")["effect"]

"""A small bank with a little of everything, run through the stages in memory."""

from datetime import date

import numpy as np
import pandas as pd

from lossbook.core.settings import Settings
from lossbook.tasks.engine.evaluate import State
from lossbook.tasks.engine.registry import built_in_graph
from support.published_matrices import SP
from support.stages import table

AS_OF = date(2024, 3, 31)
GRADES = np.array(["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D"])
UNUSED = {"mortality", "pd_outcomes", "asset_correlations", "pd_comparison", "concentrations"}
UNUSED |= {"large_exposures", "risk_adjusted_returns", "loss_backtests"}


def feeds():
    """N0 to N5 are rated AA to CCC, N6 is in default, and the last three have their own PDs."""
    ids, random = [f"N{number}" for number in range(10)], np.random.default_rng(1)
    obligors = {
        "obligor_id": ids,
        "sector": ["Energy", "Retail"] * 5,
        "exposure_class": ["corporate"] * 9 + ["retail_other"],
        "annual_sales": 1e8,
        "group_id": [None, None, "G", "G", *[None] * 6],
        "pd": [*[None] * 7, 0.004, 0.03, 0.02],
    }
    loans = {
        "as_of": AS_OF,
        "exposure_id": [f"L{number:02}" for number in range(20)],
        "obligor_id": ids * 2,
        "drawn": random.uniform(100, 900, 20).round(),
        "undrawn": 50.0,
        "currency": ["USD", "USD", "USD", "EUR"] * 5,
        "origination_date": "2022-01-15",
        "maturity_date": pd.Timestamp(AS_OF) + pd.to_timedelta(random.integers(200, 3000, 20), "D"),
        "coupon": 0.05,
        "lgd": [0.4, 0.3, None, 0.6] * 5,
        "origination_pd": [*[None] * 7, 0.004, 0.02, 0.02] * 2,
        "segments": ['{"desk": "North"}'] * 10 + ['{"desk": "South"}'] * 10,
    }
    cells = pd.DataFrame(SP[:-1], pd.Index(GRADES[:-1], name="from_rating"), GRADES).reset_index()
    quotes = {"rating": ["A", "BBB", "BB", "B"], "spread_bp": [80.0, 150, 300, 500]}
    rows = {
        "obligors": obligors,
        "exposures": loans,
        "ratings": {"obligor_id": ids[:7], "date": "2021-01-04", "rating": GRADES[1:]},
        "transition_matrix": cells.melt("from_rating", None, "to_rating", "probability"),
        "fx_rates": {"date": AS_OF, "currency": ["EUR"], "rate": 1.1},
        "spreads": {"date": AS_OF, "tenor": 5.0, **quotes},
        "own_funds": {"as_of": AS_OF, "cet1": [1500.0], "tier2": 200.0},
    }
    return {name: table(name, its) for name, its in rows.items()}


def factor_scenario(name, factors):
    """Rows of `scenarios` that give the factor itself, for each quarter after `AS_OF`."""
    periods = pd.date_range("2024-06-30", periods=len(factors), freq="QE")
    rows = {"date": AS_OF, "scenario": name, "period": periods, "variable": "credit_factor"}
    return table("scenarios", rows | {"value": np.array(factors, float)})


def state_of(inputs, as_of=AS_OF, **settings):
    settings = Settings.model_validate({"portfolio": {"models": ["vasicek"]}} | settings)
    frames = {name: rows for name, rows in inputs.items() if rows is not None}
    return State.of(built_in_graph(), as_of, settings, frames)


def run_stages(inputs, also=(), **settings):
    """The tables of every stage that is not `UNUSED`."""
    state = state_of(inputs, **settings)
    left_out = [s for s in state.graph.stages if s.name in UNUSED - {*also}]
    names = set(state.graph.definitions.tables) - {n for s in left_out for n in s.writes}
    tables = {name: state[name] for name in sorted(names | {"pd_curves"}) if state.content(name)}
    notes = [each.tables.get("fallbacks") for each in state.outcomes.values()]
    return tables | {
        "fallbacks": pd.concat([part.frame() for part in notes if part], ignore_index=True)
    }

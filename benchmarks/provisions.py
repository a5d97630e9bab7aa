"""Lifetime ECL of amortising loans under three scenarios, through the whole stage.

python benchmarks/provisions.py

Each size runs in a process of its own, so that the peak of memory is that size's alone.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from multiprocessing import get_context

import numpy as np
import pandas as pd

from lossbook.core.feeds import all_feeds
from lossbook.core.frames import conform
from lossbook.core.settings import Settings
from lossbook.tasks.demo.bank import GRADES, MATRIX
from lossbook.tasks.engine.evaluate import State, evaluate
from lossbook.tasks.engine.registry import built_in_graph
from lossbook.tasks.shared.matrices import cells

AS_OF = date(2025, 6, 30)
FACTORS = {"upside": 1.0, "baseline": 0.0, "downside": -2.0}
SETTINGS = {
    "ratings": {"estimator": "supplied"},
    "cycle": {"correlation": 0.1},
    "provisions": {
        "standard": "cecl",
        "scenario_weights": {"upside": 0.2, "baseline": 0.5, "downside": 0.3},
    },
}


def feeds(size: int) -> dict[str, pd.DataFrame]:
    """Lives of up to 30 years. There are half as many obligors, and a tenth of them are rated."""
    random, number = np.random.default_rng(1), pd.Series(np.arange(size)).astype("str").str.zfill(7)
    today, ids = np.datetime64(AS_OF), "C" + number[: size // 2]
    owner, rated = random.integers(0, len(ids), size), len(ids) // 10
    pds = np.minimum(0.01 * random.lognormal(0, 1, len(ids)), 0.5)
    pds[:rated] = np.nan
    rows = {
        "exposures": {
            "as_of": today,
            "exposure_id": "L" + number,
            "obligor_id": ids.array.take(owner),
            "drawn": random.lognormal(12, 1, size),
            "undrawn": random.lognormal(10, 1, size) * (random.random(size) < 0.3),
            "seniority": "senior",
            "origination_date": today - random.integers(0, 3650, size),
            "maturity_date": today + random.integers(1, 30 * 365, size),
            "coupon": random.uniform(0.02, 0.09, size),
            "amortisation": pd.array(["linear", "annuity"]).take(random.integers(0, 2, size)),
            "lgd": random.uniform(0.1, 0.6, size),
            "prepayment_rate": random.uniform(0, 0.15, size),
            "origination_pd": np.minimum(pds[owner] * random.lognormal(0, 0.5, size), 0.9),
        },
        "obligors": {"obligor_id": ids, "pd": pds, "exposure_class": "corporate"},
        "ratings": {
            "obligor_id": ids[:rated],
            "date": today - 4000,
            "rating": random.choice(GRADES[:-1], rated),
        },
        "transition_matrix": cells(GRADES.tolist(), GRADES.tolist(), probability=MATRIX),
        "scenarios": [
            {"date": today, "scenario": name, "period": today + 365 * year, "value": factor}
            | {"variable": "credit_factor"}
            for name, factor in FACTORS.items()
            for year in (1, 2, 3)
        ],
        "overlays": [
            {"date": today, "overlay_id": "all", "scope": "book", "share": 0.05}
            | {"author": "Benchmark", "reason": "So that every exposure takes a part"}
        ],
    }
    return {n: conform(pd.DataFrame(part), all_feeds()[n].columns) for n, part in rows.items()}


def measure(size: int) -> dict[str, float]:
    state = State.of(built_in_graph(), AS_OF, Settings.model_validate(SETTINGS), feeds(size))
    evaluate(["obligor_risk", "credit_cycle", "cycle_parameters"], state)
    start = time.process_time()
    tables = evaluate(["ecl"], state)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    assert (len(tables["ecl"]), len(tables["exposure_scenario_ecl"])) == (size, 3 * size)
    months = np.ceil(12 * tables["ecl"]["life_years"].to_numpy()).sum() * len(FACTORS)
    return {
        "CPU seconds": seconds,
        "Peak GB (target: at most 2)": peak * (1 if sys.platform == "darwin" else 1024) / 1e9,
        "Million loan-scenario-months": months / 1e6,
        "Against one exponential for each": seconds / (months * exponential_seconds()),
    }


def exponential_seconds() -> float:
    """What NumPy takes for one exponential, on an array that fits the cache."""
    values, start = np.linspace(-1, 0, 50_000), time.process_time()
    for _ in range(1000):
        np.exp(values)
    return (time.process_time() - start) / (1000 * len(values))


def main() -> None:
    figures = {}
    for size in (100_000, 1_000_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            figures[f"{size:,} loans"] = fresh.submit(measure, size).result()
    print(pd.DataFrame(figures).round(2))


if __name__ == "__main__":
    main()

"""IRB risk weights beside creditriskengine, and the whole capital stage, in CPU time on one core.

python benchmarks/capital.py
"""

import resource
import time
from collections.abc import Callable
from datetime import date
from importlib.util import find_spec

import numpy as np
import pandas as pd

from lossbook.core.feeds import all_feeds
from lossbook.core.frames import Frames, conform
from lossbook.core.settings import Settings
from lossbook.models.capital import irb_capital
from lossbook.tasks.engine.evaluate import State, evaluate
from lossbook.tasks.engine.registry import built_in_graph

SIZE, RIVAL_SIZE, ROUNDS = 1_000_000, 3_000, 7
TODAY = date(2025, 6, 30)
# Each class, and creditriskengine's name for it.
CLASSES = {
    "corporate": "corporate",
    "sovereign": "sovereign",
    "bank": "bank",
    "retail_mortgage": "residential_mortgage",
    "retail_revolving": "qrre",
    "retail_other": "other_retail",
}


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def risk_weights(random: np.random.Generator) -> None:
    from creditriskengine.rwa.irb.formulas import irb_risk_weight

    pds = np.minimum(0.014 * random.lognormal(-0.5, 1, SIZE), 0.3)
    lgds, years = random.uniform(0.1, 0.8, SIZE), random.uniform(0.2, 8, SIZE)
    classes = pd.Series(random.choice(list(CLASSES), SIZE), dtype="str")
    sales = random.lognormal(4, 1.5, SIZE)
    columns = (pds, lgds, classes.map(CLASSES), years, sales)
    rows = list(zip(*(column[:RIVAL_SIZE].tolist() for column in columns), strict=True))
    # In turns, so that both meet the same load.
    times = [
        (
            seconds(lambda: irb_capital(pds, lgds, years, classes, annual_sales_millions=sales)),
            seconds(lambda: [irb_risk_weight(*row) for row in rows]),
        )
        for _ in range(ROUNDS)
    ]
    ours, theirs = np.array([SIZE, RIVAL_SIZE]) / np.min(times, axis=0)
    print(
        f"| IRB risk weights a second, against creditriskengine | {ours / theirs:,.0f} times "
        f"| 300 | {ours:,.0f} against {theirs:,.0f} |"
    )


def feeds(random: np.random.Generator) -> Frames:
    """Two loans an obligor. A third of them share collateral, and one in twenty is guaranteed."""
    names = "O" + pd.Series(np.arange(SIZE // 2)).astype("str")
    ids = "L" + pd.Series(np.arange(SIZE)).astype("str")
    owner = names.repeat(2).reset_index(drop=True)
    today, secured, guaranteed = pd.Timestamp(TODAY), SIZE // 3, ids[::20]
    kinds = random.choice(["cash", "residential_property", "receivables"], SIZE // 2).repeat(2)
    rows = {
        "obligors": {
            "obligor_id": names,
            "exposure_class": random.choice(list(CLASSES), len(names)),
            "pd": np.minimum(0.014 * random.lognormal(-0.5, 1, len(names)), 0.3),
            "annual_sales": random.lognormal(18, 1.5, len(names)),
        },
        "exposures": {
            "as_of": today,
            "exposure_id": ids,
            "obligor_id": owner,
            "drawn": random.lognormal(12, 1, SIZE),
            "seniority": "senior",
            "maturity_date": today + pd.to_timedelta(random.integers(30, 7300, SIZE), unit="D"),
            "coupon": 0.05,
            "amortisation": random.choice(["bullet", "linear", "annuity"], SIZE),
        },
        "collateral": {
            "collateral_id": owner[:secured],
            "exposure_id": ids[:secured],
            "collateral_type": kinds[:secured],
            "value": 4e5,
        },
        "guarantees": {
            "guarantee_id": guaranteed,
            "exposure_id": guaranteed,
            "guarantor_id": random.choice(names[:100], len(guaranteed)),
            "amount": 1e5,
        },
        "own_funds": [{"as_of": today, "cet1": 2e10}],
    }
    return {name: conform(pd.DataFrame(r), all_feeds()[name].columns) for name, r in rows.items()}


def stages(random: np.random.Generator) -> None:
    state = State.of(built_in_graph(), TODAY, Settings(), feeds(random))
    evaluate(["ecl"], state)
    taken = seconds(lambda: evaluate(["large_exposures"], state))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"| All capital stages, a million exposures | {taken:.0f} s | | {peak:.1f} GB at most |")


if __name__ == "__main__":
    if find_spec("creditriskengine"):
        risk_weights(np.random.default_rng(0))
    else:
        print("To compare: pip install --no-deps -r benchmarks/requirements-portfolio.txt")
    stages(np.random.default_rng(1))

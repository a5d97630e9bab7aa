"""Reading and validating exposures, against DuckDB's own conversion of the same CSV to Parquet.

python benchmarks/reading.py
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from lossbook.core.project import load_project
from lossbook.expectations import validation
from lossbook.tasks.run.rehearsal import check_project


def write_project(folder: Path, size: int) -> None:
    """Fourteen columns, a fifth as many obligors as exposures, and a bad row in every 10,000."""
    random, number = np.random.default_rng(1), pd.Series(np.arange(size)).astype("str")
    days = np.datetime64("2025-06-30") + random.integers(1, 3000, (2, size)) * [[-1], [1]]
    exposures = pd.DataFrame(
        {
            "as_of": "2025-06-30",
            "exposure_id": "L" + number.take(random.permutation(size)).to_numpy(),
            "obligor_id": "C" + number.take(random.integers(0, size // 5, size)).to_numpy(),
            "drawn": random.lognormal(12, 1.5, size).round(2),
            "undrawn": (random.lognormal(11, 1.5, size) * (random.random(size) < 0.3)).round(2),
            "currency": random.choice(["USD", "EUR", "GBP"], size),
            "product": random.choice(["Term loan", "Revolver", "Bond"], size),
            "seniority": random.choice(["senior", "subordinated"], size),
            "origination_date": days[0],
            "maturity_date": days[1],
            "coupon": random.uniform(0.02, 0.09, size).round(4),
            "lgd": np.where(np.arange(size) % 10_000, random.uniform(0.1, 0.8, size).round(3), 45),
            "days_past_due": random.poisson(0.1, size),
            "desk": random.choice(["North", "South"], size),
        }
    )
    obligors = pd.DataFrame({"obligor_id": "C" + number[: size // 5], "pd": 0.01})
    (data := folder / "data").mkdir(parents=True)
    (folder / "lossbook.toml").touch()
    exposures.to_csv(data / "exposures.csv", index=False)
    obligors.to_csv(data / "obligors.csv", index=False)
    (data / "fx_rates.csv").write_text("date,currency,rate\n2025-06-30,EUR,1.1\n2025-06-30,GBP,1.3")


def best_seconds(work: Callable[[], object]) -> np.ndarray:
    """Wall-clock and CPU seconds, each the best of three."""
    times = []
    for _ in range(3):
        before = np.array([time.perf_counter(), time.process_time()])
        work()
        times.append(np.array([time.perf_counter(), time.process_time()]) - before)
    return np.min(times, axis=0)


def measure(folder: Path, size: int) -> tuple[np.ndarray, np.ndarray]:
    write_project(folder, size)

    def convert() -> None:
        with duckdb.connect() as connection:
            rows = connection.read_csv(str(folder / "data" / "exposures.csv"))
            rows.write_parquet(str(folder / "exposures.parquet"))

    def check() -> None:
        validation._remembered.clear()
        validation._passed.clear()
        (rejected,) = check_project(load_project(folder), None).validated.rejected
        assert len(rejected) == size // 10_000

    return best_seconds(convert), best_seconds(check)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        _, small = measure(Path(scratch) / "small", 100_000)
        plain, large = measure(Path(scratch) / "large", 1_000_000)
    figures = {
        "DuckDB, CSV to Parquet, 1,000,000 rows (s)": plain,
        "Lossbook, read and validate, 100,000 rows (s)": small,
        "Lossbook, read and validate, 1,000,000 rows (s)": large,
        "Against DuckDB (target: at most 10)": large / plain,
        "Ten times the rows (target: at most 12)": large / small,
    }
    print(pd.DataFrame(figures, ["wall clock", "CPU"]).T.round(2))


if __name__ == "__main__":
    main()

"""The whole daily run, as a user starts it, at three sizes of book. Linux only.

python benchmarks/scale.py [SIZE ...]
"""

import io
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from lossbook.core.offline import stay_offline
from lossbook.tasks.demo import demo_files

DAYS = ("2025-06-27", "2025-06-30")
UNSCALED = (
    "fx_rates yield_curves macro scenarios scenario_weights factor_returns defaults recoveries"
)
SETTINGS = """
[cycle.variables]
real_gdp = { transform = "growth", in_downturn = "low" }
unemployment_rate = { in_downturn = "high" }
"""
EMPTY_FLOW = "from prefect import flow; flow(lambda: None, name='empty')()"
WITH_GX = f"{EMPTY_FLOW}; import great_expectations"


def copies(rows: pd.DataFrame, of: pd.Series, key: str) -> pd.DataFrame:
    """The rows of each original in `of`, under the ids of its index."""
    pairs = pd.DataFrame({"copy": of.index, key: of.to_numpy()})
    return pairs.merge(rows).drop(columns=key).rename(columns={"copy": key})


def ids(prefix: str, count: int) -> pd.Series:
    return prefix + pd.Series(np.arange(count)).astype("str")


def write_project(folder: Path, size: int) -> None:
    """The demo's obligors and loans, drawn again with other amounts, PDs, terms and dates."""
    random, demo = np.random.default_rng(1), demo_files(1)

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(io.StringIO(demo[f"data/{name}.csv"]))

    def near(count: int, spread: float = 0.2) -> np.ndarray:
        return random.lognormal(0, spread, count)

    def days(count: int) -> pd.TimedeltaIndex:
        return pd.to_timedelta(random.integers(0, 90, count), unit="D")

    loans = read(f"exposures_{DAYS[0]}").iloc[:-40].astype({"drawn": float})
    origin = pd.Series(random.choice(loans["obligor_id"].unique(), size // 5), ids("C", size // 5))
    obligors = copies(read("obligors"), origin, "obligor_id")
    obligors["pd"] = (obligors["pd"] * near(len(obligors))).round(6)
    groups = "G" + pd.Series(random.integers(0, size // 200, len(obligors))).astype("str")
    obligors["group_id"] = groups.where(obligors["group_id"].notna())
    # Without those who have left, a rating history would show no defaults.
    ratings = read("ratings")
    left = np.setdiff1d(ratings["obligor_id"], loans["obligor_id"])
    gone = len(origin) * len(left) // loans["obligor_id"].nunique()
    rated = pd.concat([origin, pd.Series(random.choice(left, gone), ids("F", gone))])

    offered = copies(loans, origin, "obligor_id")
    firsts = offered.drop_duplicates("obligor_id")
    book = pd.concat([firsts, offered.sample(size - len(firsts), replace=True, random_state=1)])
    model = pd.Series(book["exposure_id"].to_numpy(), ids("L", size))
    book = book.reset_index(drop=True).assign(exposure_id=model.index)
    book[["drawn", "undrawn"]] = (book[["drawn", "undrawn"]] * near(size)[:, None]).round(2)
    book["coupon"] = (book["coupon"] * near(size, 0.05)).round(4)
    book["maturity_date"] = pd.to_datetime(book["maturity_date"]) + days(size)
    book["origination_date"] = pd.to_datetime(book["origination_date"]) - days(size)
    collateral = copies(read("collateral"), model, "exposure_id")
    funds = read("own_funds").set_index("as_of") * size / len(loans)

    files = {
        "obligors": obligors,
        "ratings": copies(ratings, rated, "obligor_id"),
        "collateral": collateral.assign(collateral_id="K" + collateral["exposure_id"]),
        "own_funds": funds.round().reset_index(),
        f"exposures_{DAYS[0]}": book,
    }
    (data := folder / "data").mkdir(parents=True)
    (folder / "lossbook.toml").write_text(SETTINGS)
    for name in UNSCALED.split():
        (data / f"{name}.csv").write_text(demo[f"data/{name}.csv"])
    for name, rows in files.items():
        rows.to_csv(data / f"{name}.csv", index=False)
    later = book.assign(as_of=DAYS[1], drawn=(book["drawn"] * near(size, 0.01)).round(2))
    later.to_csv(folder / f"exposures_{DAYS[1]}.csv", index=False)


def timed(*arguments: object, program: str = "lossbook") -> dict[str, float]:
    """Memory is the command's own, without that of Prefect's server."""
    started = time.perf_counter()
    command = [Path(sys.executable).with_name(program), *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        assert status == 0, output.read()
    return {"whole command": time.perf_counter() - started, "peak GB": usage.ru_maxrss / 1e6}


def measure(folder: Path, size: int) -> dict[tuple[str, int], pd.Series]:
    subprocess.run([sys.executable, __file__, "--write", folder, str(size)], check=True)
    first = timed("-C", folder, "run")
    arriving = f"exposures_{DAYS[1]}.csv"
    (folder / arriving).rename(folder / "data" / arriving)
    second = timed("-C", folder, "run")
    with duckdb.connect(folder / "warehouse" / "warehouse.duckdb", read_only=True) as catalog:
        stages = catalog.sql("FROM audit.stages WHERE status = 'completed' ORDER BY position").df()
    columns = {}
    for day, label, whole in zip(DAYS, ("first day", "next day"), (first, second), strict=True):
        seconds = stages[stages["as_of"] == day].set_index("stage")["seconds"]
        seconds["start, publish and report"] = whole["whole command"] - seconds.sum()
        whole["without stress_paths"] = whole["whole command"] - seconds["stress_paths"]
        columns[label, size] = pd.concat([seconds, pd.Series(whole)])
    return columns


def start_up(folder: Path) -> None:
    """The best of three. Each run of the one loan is for a new date."""
    (data := folder / "data").mkdir(parents=True)
    (folder / "lossbook.toml").write_text("report.explain_up_to = 0")
    (data / "obligors.csv").write_text("obligor_id,pd\nA,0.02\n")
    rounds = []
    days = iter(pd.bdate_range(DAYS[0], periods=6).date)

    def run_next_day(*options: str) -> dict[str, float]:
        loan = f"as_of,exposure_id,obligor_id,drawn\n{(day := next(days))},L,A,100\n"
        (data / f"exposures_{day}.csv").write_text(loan)
        return timed("-C", folder, "run", *options)

    for _ in range(3):
        rounds.append(
            {
                "a run of one loan": run_next_day(),
                "the same, with no server": run_next_day("--no-server"),
                "an empty flow": timed("-c", EMPTY_FLOW, program="python"),
                "the same, importing GX": timed("-c", WITH_GX, program="python"),
                "--help": timed("--help"),
                "runs": timed("-C", folder, "runs"),
                "sql": timed("-C", folder, "sql", "FROM published.portfolio_risk"),
            }
        )
    for name in rounds[0]:
        print(f"{name}: {min(each[name]['whole command'] for each in rounds):.2f} s")


def main(sizes: list[int]) -> None:
    stay_offline()
    columns = {}
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PREFECT_HOME"] = f"{scratch}/prefect"
        measure(Path(scratch) / "compile", 10_000)
        start_up(Path(scratch) / "tiny")
        for size in sizes:
            columns |= measure(Path(scratch) / str(size), size)
    table = pd.DataFrame(columns).reindex(columns["next day", sizes[-1]].index).sort_index(axis=1)
    print(table.round(2).to_string())
    for label in ("first day", "next day"):
        wall = table.loc["whole command", label]
        print(f"{label}, each size against the one before:", *(wall / wall.shift())[1:].round(1))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:  # Apart, because a child inherits its parent's peak memory.
        write_project(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        main([int(size) for size in sys.argv[1:]] or [10_000, 100_000, 1_000_000])

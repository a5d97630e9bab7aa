"""A restatement of one setting, against the first run of the same date.

python benchmarks/restatement.py [SIZE]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd
from scale import SETTINGS, write_project

from lossbook.flows import run
from lossbook.flows.server import orchestration
from lossbook.store.warehouse.warehouse import Warehouse

CHANGES = (
    "portfolio.seed = 2",
    "returns.hurdle_rate = 0.15",
    'capital.approach = "standardised"',
    "stress.paths.growth = 0.03",
    "provisions.prepayment_rate = 0.1",
    "exposures.ccf = 0.5",
)
STEPS = ("ingest", "select", "validate", "check_results")


def measure(folder: Path) -> dict[str, float]:
    steps = run(folder).table("stages").query("status == 'completed'")
    stages = steps[~steps["stage"].isin(STEPS)]
    return {
        "computed": stages["reused_from"].isna().sum(),
        "reused": stages["reused_from"].notna().sum(),
        "stage seconds": stages["seconds"].sum(),
        "with reading and checks": steps["seconds"].sum(),
    }


def main(size: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        warm, first, copy = (Path(scratch) / name for name in ("warm", "first", "copy"))
        write_project(warm, 10_000)
        write_project(first, size)
        with orchestration(Warehouse(Path(scratch) / "server")):
            measure(warm)
            rows = {"the first run": measure(first)}
            for change in CHANGES:
                shutil.copytree(first, copy)
                (copy / "lossbook.toml").write_text(f"{change}\n{SETTINGS}")
                rows[change] = measure(copy)
                shutil.rmtree(copy)
    table = pd.DataFrame(rows).T
    seconds = table["stage seconds"]
    print(table.assign(ratio=seconds / seconds.iloc[0]).round(2).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)

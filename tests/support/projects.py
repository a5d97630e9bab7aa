"""Small projects on disk, and a run of one that takes the same steps with no orchestrator."""

from pathlib import Path

from lossbook.core.moments import as_date, as_time
from lossbook.core.project import find_warehouse, load_project
from lossbook.flows.steps import run_date
from lossbook.store.catalog.query import answer
from lossbook.store.catalog.swap import refresh_catalog
from lossbook.store.warehouse.warehouse import Warehouse
from lossbook.tasks.run.intake import holdings_at, latest_book_date, select_inputs, take_in
from lossbook.tasks.run.job import Configuration, Job
from lossbook.tasks.run.journal import Journal

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = WEEK = [f"2024-03-{d}" for d in range(11, 16)]
QUICK = 'portfolio.models = ["vasicek"]\n'
OBLIGORS = "obligor_id,pd,sector\nA,0.01,Energy\nB,0.02,Retail\nC,0.005,Energy\n"


def exposures(as_of=MONDAY, drawn=(100, 200, 300)):
    rows = (f"{as_of},L{n},{'ABC'[n % 3]},{amount}\n" for n, amount in enumerate(drawn))
    return "as_of,exposure_id,obligor_id,drawn\n" + "".join(rows)


def deliver(folder, **files):
    """Files for the data folder. A name with no suffix is a CSV file."""
    for name, content in files.items():
        path = Path(folder) / "data" / (name if "." in name else f"{name}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def project(folder, settings=QUICK, **files):
    """Three loans on Monday, unless `files` says otherwise. None leaves a file out."""
    files = {"exposures": exposures(), "obligors": OBLIGORS} | files
    deliver(folder, **{name: content for name, content in files.items() if content is not None})
    (Path(folder) / "lossbook.toml").write_text(settings, encoding="utf-8")
    return Path(folder)


def job(folder, as_of=None, *, known_at=None, profile="default", data_dir=None):
    loaded = load_project(folder, profile, data_dir)
    store, configuration = Warehouse.open(loaded.warehouse_dir), Configuration.of_project(loaded)
    intake = take_in(loaded, store, known_at and as_time(known_at))
    holdings = holdings_at(store, intake.sequence, configuration)
    day = as_date(as_of) if as_of else latest_book_date(holdings, intake, configuration)
    return Job(store, day, configuration, intake)


def run(folder, as_of=None, *, catalog=False, **options):
    result = run_date(job(folder, as_of, **options), Journal())
    if catalog:
        refresh_catalog(warehouse(folder))
    return result


def selected(folder, feed, as_of, **options):
    asked = job(folder, as_of, **options)
    holdings = holdings_at(asked.warehouse, asked.intake.sequence, asked.configuration)
    return select_inputs({feed: holdings[feed]}, asked.as_of, asked.configuration)[feed]


def warehouse(folder):
    return Warehouse.open(find_warehouse(folder))


def block_the_swap(folder):
    """No file can take a folder's place, as on Windows none can take an open file's."""
    catalog = Path(folder) / "warehouse" / "warehouse.duckdb"
    catalog.unlink(missing_ok=True)
    catalog.mkdir(parents=True)
    return catalog


def query(folder, sql):
    return [tuple(row.values()) for row in answer(warehouse(folder), sql).to_pylist()]

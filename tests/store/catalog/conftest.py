import shutil

import pytest

from lossbook.store.catalog.swap import refresh_catalog
from lossbook.store.warehouse.approvals import approve
from support.projects import MONDAY, TUESDAY, exposures, project, run, warehouse


@pytest.fixture(scope="package")
def kept(tmp_path_factory):
    """Monday at 600 is approved, and Tuesday is at 300."""
    folder = tmp_path_factory.mktemp("catalog") / "it's [a] {bank}"
    project(folder, exposures_2=exposures(TUESDAY, (100, 200)))
    run(folder, MONDAY), run(folder, TUESDAY)
    store = warehouse(folder)
    approve(store, store.ledger().runs[0], "Agreed")
    refresh_catalog(store)
    return shutil.move(folder, folder.with_name("kept")), folder


@pytest.fixture
def bank(kept):
    """To change at will, in the place for which its catalog was built."""
    yield shutil.copytree(*kept)
    shutil.rmtree(kept[1], ignore_errors=True)

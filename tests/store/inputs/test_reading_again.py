"""Files that an earlier reader misread. The tests' earlier reader is blind to markup."""

from contextlib import contextmanager
from dataclasses import replace

import pytest

from lossbook.core.feeds import all_feeds
from lossbook.core.project import load_project
from lossbook.store import instructions
from lossbook.store.inputs.ingest import retract
from lossbook.store.reading import reader
from support.projects import MONDAY, QUICK, TUESDAY, deliver, job, project, selected, warehouse
from support.workbooks import Cell, workbook

BOOK = "exposures.xlsx"
PERCENT, UNCALCULATED = Cell(0.45, "0%"), Cell(None, formula="1")


@pytest.fixture
def earlier_release(monkeypatch):
    read_grid = reader.read_grid

    @contextmanager
    def installed():
        with monkeypatch.context() as patch:
            patch.setattr(instructions, "READER", 1)
            patch.setattr(reader, "read_grid", lambda *a: replace(read_grid(*a), markup=None))
            yield

    return installed


def book(day, **lgds):
    rows = [[day, loan, "A", 100, lgd] for loan, lgd in lgds.items()]
    return workbook([["as_of", "exposure_id", "obligor_id", "drawn", "LGD (%)"], *rows])


def deliveries(folder, *books, settings=QUICK):
    for content in books:
        job(project(folder, settings, exposures=None, obligors=None, **{BOOK: content}), MONDAY)


def lgds(folder, day):
    return selected(folder, "exposures", day).rows["lgd"].tolist()


def test_every_version_in_force_is_read_again_once(tmp_path, earlier_release):
    with earlier_release():
        gone = book(MONDAY, L1=PERCENT, L2=20)
        deliveries(tmp_path, gone, book(MONDAY, L1=PERCENT), book(TUESDAY, L1=PERCENT, L3=30))
        assert lgds(tmp_path, MONDAY) == [0.0045]
    (tmp_path / "data" / BOOK).unlink()
    (warning,) = job(tmp_path).intake.warnings
    assert f"reads 1 row of {BOOK} otherwise" in warning
    assert (lgds(tmp_path, MONDAY), lgds(tmp_path, TUESDAY)) == ([0.45], [0.45, 0.3])
    assert job(tmp_path).intake.batches == ()


def test_rows_that_were_appended_stay(tmp_path, earlier_release):
    versions = book(MONDAY, L1=PERCENT, L2=PERCENT), book(MONDAY, L2=20, L3=30)
    with earlier_release():
        deliveries(tmp_path, *versions, settings=QUICK + 'feeds.exposures.mode = "append"')
    assert lgds(tmp_path, MONDAY) == [0.45, 0.2, 0.3]


def test_a_correction_in_another_file_still_wins(tmp_path, earlier_release):
    with earlier_release():
        deliveries(tmp_path, book(MONDAY, L1=PERCENT, L2=PERCENT))
        deliver(tmp_path, **{"exposures_fix.xlsx": book(MONDAY, L2=20)})
        assert lgds(tmp_path, MONDAY) == [0.0045, 0.2]
    assert lgds(tmp_path, MONDAY) == [0.45, 0.2]


def test_a_version_that_is_refused_puts_its_dates_in_doubt_until_replaced(
    tmp_path, earlier_release
):
    with earlier_release():
        deliveries(tmp_path, book(MONDAY, L1=UNCALCULATED), book(TUESDAY, L1=UNCALCULATED))
    current, older = job(tmp_path).intake.unread
    assert [str(file.dates[1]) for file in (older, current)] == [MONDAY, TUESDAY]
    assert "cell E2" in older.message
    assert "kept as raw/" in older.message
    deliveries(tmp_path, book(MONDAY, L1=45))
    assert [str(file.dates[1]) for file in job(tmp_path).intake.unread] == [TUESDAY]
    (tmp_path / "data" / BOOK).unlink()
    retract(load_project(tmp_path), warehouse(tmp_path), all_feeds()["exposures"], BOOK, "misread")
    assert job(tmp_path, MONDAY).intake.unread == ()

import bz2
import csv
import gzip
import io
import json
import lzma
import pickle
import random
import sqlite3
import zipfile
from contextlib import closing
from datetime import date

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from pyarrow import feather

from lossbook.store.reading.context import Unreadable
from support.reading import column, read, values

NAMES = ["as_of", "exposure_id", "obligor_id", "drawn"]
ROWS = [(date(2024, 3, 28), 1001, "Müller", 1.234), (date(2024, 3, 28), 1002, "007", 200.0)]
TEXT = "".join(",".join(map(str, row)) + "\n" for row in (NAMES, *ROWS))


def workbook(**sheets):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"default_date_format": "d/m/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def parquet():
    pq.write_table(pa.table(list(zip(*ROWS, strict=True)), NAMES), content := io.BytesIO())
    return content.getvalue()


def archive(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return content.getvalue()


FORMATS = {
    "tsv": TEXT.replace(",", "\t").replace("1.234", "1.2340").encode("utf-16"),
    "cp1252": TEXT.encode("cp1252"),
    "decomposed": TEXT.replace("ü", "u\u0308").encode(),
    "xlsx": workbook(Notes=[["Read me"]], Loans=[["Loan book"], [], NAMES, *ROWS]),
    "parquet": parquet(),
    "jsonl": "\n".join(
        json.dumps(dict(zip(NAMES, r, strict=True)), default=str) for r in ROWS
    ).encode(),
    "gz": gzip.compress(TEXT.encode()),
    "zip": archive(loans=TEXT),
}


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_rows_whatever_the_file_is_called(form):
    assert values(read("exposures", FORMATS[form], name="file.dat")) == values(
        read("exposures", TEXT)
    )


@pytest.mark.parametrize("form", ["xlsx", "parquet", "jsonl", "gz", "zip"])
def test_a_cut_off_file_of_any_format_is_refused(form):
    with pytest.raises(Unreadable, match=r"cut off|damaged"):
        read("exposures", FORMATS[form][:-12], name="file.dat")


def test_a_choice_of_sheet_or_member_is_asked_for():
    book = workbook(March=[NAMES, ROWS[0]], April=[NAMES, ROWS[1]])
    with pytest.raises(Unreadable, match=r'March, April.*sheet = "NAME"'):
        read("exposures", book)
    assert column(read("exposures", book, sheet="april"), "drawn") == [200]
    with pytest.raises(Unreadable, match='member = "NAME"'):
        read("exposures", archive(a=TEXT, b=TEXT))
    assert len(read("exposures", archive(a=TEXT, b="x"), member="a").rows) == 2


def test_a_code_page_other_than_the_western_one_is_asked_for():
    data = "obligor_id,name\nA,Газпром нефть\n".encode("cp1251")
    with pytest.raises(Unreadable, match=r"line 2: .*encoding = "):
        read("obligors", data)
    assert column(read("obligors", data, encoding="cp1251"), "name") == ["Газпром нефть"]


def test_a_long_whole_number_in_json_keeps_every_digit():
    reading = read("obligors", '{"obligor_id": 123456789012345678901234, "pd": 0.01}')
    assert column(reading, "obligor_id") == ["123456789012345678901234"]


@pytest.mark.parametrize(
    ("make", "limits"),
    [
        (lambda: TEXT.encode() * 20_000, {"max_file_mb": 1}),
        (lambda: gzip.compress(TEXT.encode() * 20_000), {"max_file_mb": 1}),
        (lambda: gzip.compress(bytes(60_000_000), 1), {"max_expansion": 100}),
        (lambda: archive(a=bytes(60_000_000)), {"max_expansion": 100}),
        (lambda: TEXT + "x" * 3000, {"max_line_kb": 2}),
        (lambda: TEXT, {"max_columns": 3}),
    ],
)
def test_a_file_past_a_limit_is_refused_and_the_limit_named(make, limits):
    with pytest.raises(Unreadable, match=rf"raise {next(iter(limits))} under \[limits\]"):
        read("exposures", make(), limits=limits)


def database(folder, connect):
    with closing(connect(folder / "loans.db")) as connection:
        connection.execute("CREATE TABLE loans AS SELECT 1 AS drawn")
    return (folder / "loans.db").read_bytes()


def arrow_file(folder):
    feather.write_feather(pa.table({"drawn": [1]}), folder / "loans")
    return (folder / "loans").read_bytes()


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda folder: database(folder, sqlite3.connect), "a SQLite database"),
        (lambda folder: gzip.compress(database(folder, duckdb.connect)), "a DuckDB database"),
        (arrow_file, "an Arrow or Feather file"),
        (lambda _: pickle.dumps(ROWS), "a Python pickle"),
        (lambda _: bz2.compress(TEXT.encode()), "compressed with bzip2"),
        (lambda _: lzma.compress(TEXT.encode()), "compressed with xz"),
        (lambda _: archive(**{"word/document.xml": ""}), "a Word document"),
        (lambda _: b"<table><tr><td>as_of</td></tr></table>", "a spreadsheet saved as XML or"),
        (lambda _: random.Random(1).randbytes(5000), "neither text nor a format that is known"),
    ],
)
def test_a_file_that_is_no_table_is_named_as_what_it_is(make, named, tmp_path):
    with pytest.raises(Unreadable, match=f"exposures.csv: it is {named}"):
        read("exposures", make(tmp_path), name="exposures.csv")


def test_every_column_of_a_wide_file_keeps_its_place():
    more = [f'x"{n}' for n in range(300)]
    rows = [[*NAMES, *more], *([*row, *(f"é\\{n}\t{row[1]}" for n in range(300))] for row in ROWS)]
    csv.writer(text := io.StringIO()).writerows(rows)
    pq.write_table(pa.table(list(zip(*rows[1:], strict=True)), rows[0]), stored := io.BytesIO())
    for content in (text.getvalue(), stored.getvalue(), workbook(Loans=rows)):
        segments = json.loads(column(read("exposures", content), "segments")[1])
        assert segments == {f"x_{n}": f"é\\{n}\t1002" for n in range(300)}

import json
from datetime import date

import pytest

from lossbook.store.reading.context import Unreadable
from support.reading import column, problems, read, values

HEADER = "as_of,exposure_id,obligor_id,drawn\n"
ROWS = "2024-03-28,L1,A,100.5\n2024-03-28,L2,B,200\n2024-03-28,L3,C,300\n"
CLEAN = values(read("exposures", HEADER + ROWS))


@pytest.mark.parametrize(
    "text",
    [
        "Loan book\nPrinted on 2 April\n\n" + HEADER + ROWS,
        "sep=,\n" + HEADER + ROWS,
        "# an extract\n" + HEADER + ROWS.replace("\n", "\n\n"),
        HEADER + ",,,\n" + ROWS + ",,,\n",
        HEADER + ROWS + "Total,,,600.5\n",
        HEADER + ROWS + ",,,600.5\n",
        HEADER + ROWS + "\nSource: the loan system\n",
        HEADER + ROWS.replace("2024-03-28,L3", HEADER + "2024-03-28,L3"),
        (HEADER + ROWS).replace("\n", ",\n"),
        HEADER + ROWS.replace("\n", ",\n"),
        (HEADER + ROWS).replace(",", " , "),
        "As Of,ExposureID,OBLIGOR-ID,Drawn\n" + ROWS.rstrip(),
    ],
)
def test_what_surrounds_a_table_changes_nothing(text):
    assert values(read("exposures", text)) == CLEAN


def test_a_company_called_total_is_a_row():
    reading = read("obligors", "obligor_id,pd\nShell,0.01\nBP,0.02\nTotal,0.015\n")
    assert column(reading, "obligor_id") == ["Shell", "BP", "Total"]


def test_a_total_that_the_rows_do_not_reach_refuses_the_file():
    with pytest.raises(Unreadable, match=r'line 5: the total "900\.5" is not the sum'):
        read("exposures", HEADER + ROWS + "Total,,,900.5\n")


def test_a_file_cut_off_in_a_row_is_refused_unless_allowed():
    text = HEADER + ROWS + "2024-03-28,L4"
    with pytest.raises(Unreadable, match=r"line 5: the file is cut off.*allow_truncated"):
        read("exposures", text)
    reading = read("exposures", text, allow_truncated=True)
    assert (list(problems(reading)), "cut off" in reading.warnings[0]) == ([5], True)


def test_a_row_with_a_field_too_many_is_rejected_and_not_shifted():
    reading = read("exposures", HEADER + "2024-03-28,L0,A,1,250.75\n" + ROWS)
    assert "5 fields" in problems(reading)[2]
    assert column(reading, "drawn") == [None, 100.5, 200, 300]


def test_lines_are_counted_through_a_field_that_spans_several():
    reading = read("obligors", 'obligor_id,name,pd\nA,"First\nand second",0.1\n\nB,Other,x\n')
    assert (column(reading, "name")[0], list(problems(reading))) == ("First\nand second", [5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + ROWS.replace("L2", '"L2'), "line 3: a quote opens here"),
        (HEADER + ROWS.replace("L1", '"L1').replace("L3", 'L3"'), "line 2: a quoted field runs"),
        ("Amounts in millions\n" + HEADER + ROWS, 'line 1: the title says "in millions"'),
        (HEADER + "date,,,USD m\n" + ROWS, r"line 2: .* row of units.*skip_lines = \[2\]"),
        (HEADER.replace("drawn", "draw") + ROWS, 'no column for drawn.*columns.drawn = "draw"'),
        (HEADER.replace("\n", ",Drawn\n") + ROWS.replace("\n", ",1\n"), "could both be drawn"),
        ("<!DOCTYPE html><html>Sign in</html>", "web page"),
        ("\n \n", "empty"),
    ],
)
def test_a_file_in_doubt_is_refused_with_its_cause(text, message):
    with pytest.raises(Unreadable, match=message):
        read("exposures", text)


def test_mapping_constants_and_a_date_from_the_name():
    reading = read(
        "exposures",
        "Loan No.,Client,Balance,Trading Desk\nL1,A,5,North\n",
        name="loans/book_20240328.csv",
        columns={"exposure_id": "loan no", "obligor_id": "Client", "drawn": "Balance"},
        constants={"currency": "eur"},
        date_from_name=True,
    )
    (row,) = values(reading)
    assert (row["as_of"], row["currency"], row["drawn"]) == (date(2024, 3, 28), "EUR", 5)
    assert json.loads(row["segments"]) == {"trading_desk": "North"}


def test_a_misspelt_optional_column_is_warned_of():
    reading = read(
        "exposures", HEADER.replace("\n", ",maturity\n") + "2024-03-28,L,A,1,2030-01-01\n"
    )
    assert 'columns.maturity_date = "maturity"' in reading.warnings[0]


def test_wide_tables():
    curve = read(
        "yield_curves", "date,currency,6M,1Y\n2024-03-28,USD,0.05,\n2024-03-27,USD,,0.04\n"
    )
    assert [(r["tenor"], r["rate"]) for r in values(curve)] == [(0.5, 0.05), (1, 0.04)]
    rates = read("fx_rates", "date,EUR,GBP\n2024-03-28,1.08,1.26\n", wide=True)
    assert [(r["currency"], r["rate"]) for r in values(rates)] == [("EUR", 1.08), ("GBP", 1.26)]
    matrix = read("transition_matrix", ",A,B,D\nA,90,9,1\nB,10,85,5\n")
    assert column(matrix, "probability") == [0.9, 0.09, 0.01, 0.1, 0.85, 0.05]


def test_a_column_of_remarks_beside_a_wide_table_is_named_and_not_read():
    reading = read("transition_matrix", "from,A,D,Remarks\nA,0.99,0.01,checked\n")
    assert (column(reading, "to_rating"), "Remarks" in reading.warnings[0]) == (["A", "D"], True)


def test_feed_sql_filters_and_joins_and_keeps_each_rows_line():
    query = """
        SELECT as_of, exposure_id, names.new AS obligor_id, drawn
        FROM file JOIN names ON obligor_id = names.old WHERE number(drawn) > 150 ORDER BY 2"""
    tables = {"names": ("names.csv", b"old,new\nA,a\nB,b\nC,c\n")}
    reading = read("exposures", HEADER + ROWS, query=query, tables=tables)
    assert (column(reading, "obligor_id"), column(reading, "_line")) == (["b", "c"], [3, 4])
    assert (reading.rows_in_file, reading.rows_filtered) == (3, 1)


def test_feed_sql_reads_nothing_that_is_not_on_record(tmp_path):
    (other := tmp_path / "other.csv").write_text(HEADER + ROWS)
    for query in (f"FROM read_csv('{other}')", f"COPY file TO '{tmp_path}/out.csv'"):
        with pytest.raises(Unreadable, match=r"feed\.sql"):
            read("exposures", HEADER + ROWS, query=query)
    assert list(tmp_path.iterdir()) == [other]


def test_a_filter_in_feed_sql_cannot_drop_an_unreadable_number_in_silence():
    with pytest.raises(Unreadable, match='cannot read "2OO"'):
        read(
            "exposures",
            HEADER + ROWS.replace("200", "2OO"),
            query="FROM file WHERE number(drawn) > 0",
        )


def test_a_title_with_a_unit_asks_for_all_that_the_file_needs():
    with pytest.raises(Unreadable) as raised:
        read("exposures", "Loans in thousands\nRef,obligor_id,drawn\nL1,A,1\nL2,B,2\n")
    for words in ('{ drawn = "thousands" }', "has: Ref, obligor_id, drawn", "as_of, exposure_id"):
        assert words in str(raised.value)


@pytest.mark.parametrize(
    ("segments", "notes"),
    [
        ([], ["columns not used: Desk, Team"]),
        (["Desk"], ["columns kept as segments: Desk", "columns not used: Team"]),
    ],
)
def test_only_the_columns_that_are_kept_are_called_segments(segments, notes):
    text = "as_of,exposure_id,obligor_id,drawn,Desk,Team\n2024-03-11,L1,A,1,x,y\n"
    found = read("exposures", text, segments=segments).notes
    assert [note for note in found if note.startswith("columns")] == notes

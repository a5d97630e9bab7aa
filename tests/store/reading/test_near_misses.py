"""Rows that look like totals, footers or headers, and years with two digits."""

import random
from datetime import date

import pytest

from lossbook.store.reading.context import Unreadable
from support.reading import column, read

HEADER = "exposure_id,obligor_id,drawn,lgd\n"
ROWS = "L1,A,110,0.4\nL2,B,220,0.5\nL3,C,370,0.4\n"
DATED = {"constants": {"as_of": "2024-03-28"}}


def book(rows, **source):
    return read("exposures", HEADER + rows, **DATED, **source)


def said(reading):
    return " ".join(reading.warnings)


@pytest.mark.parametrize(
    "rows",
    [
        ROWS + "Total,,700,\n",
        "Total,,700,\n" + ROWS,
        ROWS.replace("L3", "Total North,,330,\nL3") + "Total South,,370,\nGrand total,,700,\n",
        ROWS + ",,700,\n",
        ROWS + "\nSource: the loan system,,,\n",
    ],
)
def test_a_plain_total_or_footer_is_left_out_quietly(rows):
    reading = book(rows)
    assert (column(reading, "exposure_id"), reading.warnings) == (["L1", "L2", "L3"], ())


@pytest.mark.parametrize(
    "row", ["L4,Total,55,0.4", "L4,Total SA,55,0.4", "L4,Sum Holdings,55,", "Total SA,1001,55,"]
)
def test_a_loan_to_a_company_called_total_is_read_quietly(row):
    reading = book(f"{ROWS}{row}\n")
    assert (column(reading, "drawn")[-1], reading.warnings) == (55, ())


@pytest.mark.parametrize(
    "rows",
    [
        ROWS + "L4,Total,700,0.4\n",
        ROWS + "L4,D,700,0.4\n",
        ROWS + "Total SA,1001,700,\n",
        "ALL,A,700,0.4\n" + ROWS,
        ROWS.replace("L3", "Subtotal North,A,330,0.45\nL3"),
        ROWS + "TOTAL,A,9999,0.4\n",
    ],
)
def test_a_row_that_may_be_a_total_is_counted_with_a_warning(rows):
    reading = book(rows)
    assert reading.rows.num_rows == 4 and "looks like a total" in said(reading)
    assert not book(rows, totals=False).warnings


@pytest.mark.parametrize(
    "rows",
    [
        ROWS + "Total,1001,700,0.4\n",
        ROWS + "Total Produce,,700,\n",
        ROWS + "Total,All,700,0.4\n",
        ROWS.replace("L2", "Total,,55,\nL2"),
    ],
)
def test_a_total_that_may_be_a_row_is_left_out_with_a_warning(rows):
    reading = book(rows)
    assert reading.rows.num_rows == 3 and "is left out as a total" in said(reading)
    assert not book(rows, totals=True).warnings
    assert book(rows, totals=False).rows.num_rows == 4


@pytest.mark.parametrize("name", ["Total", "Total SA", "Sum Holdings", "Energy Total"])
def test_an_obligor_called_total_stays_though_it_has_a_gap(name):
    text = f"obligor_id,pd,sector\nShell,0.01,Oil\n{name},0.015,\nBP,0.02,Oil\n"
    assert name in column(read("obligors", text), "obligor_id")


def test_a_company_called_total_is_not_taken_for_a_rounded_sum():
    reading = read("obligors", "obligor_id,pd\nShell,0.01\nBP,0.02\nTotal,0.04\n")
    assert (reading.rows.num_rows, reading.warnings) == (3, ())


def test_a_book_with_many_loans_to_total_is_quiet():
    chance = random.Random(2)
    names = chance.choices(["Total", "Shell", "BP", "Eni", "Repsol"], k=500)
    rows = (f"{name},{n},{chance.randint(1, 9)}00,0.4\n" for n, name in enumerate(names))
    reading = read("exposures", "obligor_id,exposure_id,drawn,lgd\n" + "".join(rows), **DATED)
    assert (reading.rows.num_rows, reading.warnings) == (500, ())


def test_a_total_among_default_counts_is_named():
    rows = (f"2020-12-31,{row}\n" for row in ("A,100,1", "All,350,4", "B,250,3"))
    reading = read("default_counts", "date,segment,obligors,defaults\n" + "".join(rows))
    assert 'line 3: "All", with obligors 350, looks like a total' in said(reading)


def test_no_row_of_a_random_book_vanishes_and_no_total_is_counted_in_silence():
    chance = random.Random(1)
    for _ in range(25):
        amounts = [chance.randint(1000, 99_999) for _ in range(chance.randint(3, 6))]
        rows = [f"L{n},A,{amount},0.4\n" for n, amount in enumerate(amounts)]
        label = chance.choice(["Total", "Total SA", "Sum Holdings", "Grand total", "Book total"])
        is_total = chance.random() < 0.5
        amount = sum(amounts) if is_total else 777
        cells = chance.choice([f"{label},7,{amount},", f"X,{label},{amount},0.4"])
        rows.insert(chance.choice([0, len(rows) if is_total else 1]), cells + "\n")
        reading = book("".join(rows))
        assert reading.warnings or reading.rows.num_rows == len(rows) - is_total


@pytest.mark.parametrize(
    ("feed", "text"),
    [
        ("obligors", "obligor_id,pd,sector\nA,0.01,Oil\nB,0.02,Oil\nEnd Holdings\n"),
        ("obligors", "obligor_id,pd,sector\nA,0.01,Oil\nB,0.02,Oil\n*Star Ltd,0.02,\n"),
        ("exposures", HEADER + ROWS.replace("L", "Loan ") + "Loan 4,,,\n"),
    ],
)
def test_a_footer_that_may_be_a_row_is_named(feed, text):
    reading = read(feed, text, **DATED)
    assert "left out as a comment or footer" in said(reading)
    kept = read(feed, text, totals=False, allow_truncated=True, **DATED)
    assert kept.rows.num_rows == reading.rows.num_rows + 1


def test_a_row_that_is_commented_out_is_not_counted_in_silence():
    assert 'line 5: "# L4 A 5 0.4" looks commented out' in said(book(ROWS + "# L4,A,5,0.4\n"))
    assert not book(ROWS.replace("L", "#")).warnings


@pytest.mark.parametrize(
    ("feed", "text", "source"),
    [
        ("transition_matrix", "A,0.9,0.09,0.01\nB,0.1,0.85,0.05\nD,0,0,1\n", {}),
        ("transition_matrix", "90,9,1\n10,85,5\n0,0,100\n", {"layout": "agency_matrix"}),
        ("transition_matrix", "1,90,9,1\n2,10,85,5\n", {"wide": True}),
        ("exposures", "2024-03-28,L1,A,100\n2024-03-28,L2,B,200\n", {}),
        ("exposures", "2024-03-28,L1,A,100\n", {}),
        ("macro", "2024-01-01,3.7\n2024-02-01,3.9\n", {"layout": "fred"}),
    ],
)
def test_a_file_with_no_header_is_told_so(feed, text, source):
    with pytest.raises(Unreadable, match=r"line 1: there is no header.*set header = "):
        read(feed, text, **source)


def test_numbered_grades_make_a_header():
    reading = read("transition_matrix", ",1,2,3\n1,90,9,1\n2,10,85,5\n")
    assert column(reading, "to_rating") == ["1", "2", "3"] * 2


def test_a_matrix_with_no_grades_for_its_rows_is_told_so():
    with pytest.raises(Unreadable, match="Add a first column with the grades"):
        read("transition_matrix", "A,B,D\n0.9,0.09,0.01\n0.1,0.85,0.05\n")


def test_rows_above_the_header_are_named():
    reading = read("exposures", "L0,A,5,0.4\n" + HEADER + ROWS, **DATED)
    assert "line 1" in said(reading) and "above the header" in said(reading)


@pytest.mark.parametrize("cells", ["A,0.9,0.09,0.01\nB,0.1,0.85,0.05", "A,90,9,1\nB,10,85,5"])
@pytest.mark.parametrize("layout", [None, "agency_matrix"])
def test_a_matrix_is_read_in_fractions_or_in_percent(cells, layout):
    reading = read("transition_matrix", f",A,B,D\n{cells}\n", layout=layout)
    assert column(reading, "probability") == [0.9, 0.09, 0.01, 0.1, 0.85, 0.05]


def dated(as_of, name, text, days_past_due="", **source):
    header = f"as_of,exposure_id,obligor_id,drawn,days_past_due,{name}"
    reading = read("exposures", f"{header}\n{as_of},L1,A,1,{days_past_due},{text}\n", **source)
    return column(reading, name)[0].year, said(reading)


@pytest.mark.parametrize(
    ("as_of", "text", "more", "year", "is_warned"),
    [
        ("2026-03-31", "1-Oct-11", {}, 2111, True),
        ("2026-03-31", "011011", {"date_format": "%d%m%y"}, 2111, True),
        ("2026-03-31", "1-Oct-2011", {}, 2011, False),
        ("2026-03-31", "1-Oct-75", {}, 2075, False),
        ("2026-03-31", "1-Oct-25", {}, 2025, False),
        ("2026-03-31", "1-Oct-11", {"days_past_due": 5295}, 2011, False),
        ("2026-03-31", "1-Oct-11", {"past_maturities": True}, 2011, False),
        ("1998-03-31", "1-Oct-99", {}, 1999, False),
    ],
)
def test_a_two_digit_maturity_is_not_long_past(as_of, text, more, year, is_warned):
    found, warning = dated(as_of, "maturity_date", text, **more)
    assert (found, f"is read as {year}-10-01" in warning) == (year, is_warned)


def test_protection_that_seems_to_have_ended_is_not_given_another_century():
    text = "as_of,guarantee_id,exposure_id,guarantor_id,amount,end_date\n"
    reading = read("guarantees", text + "2026-03-31,G,L,A,1,1-Oct-11\n")
    assert column(reading, "end_date") == [date(2011, 10, 1)] and "which is past" in said(reading)


def test_a_call_date_lies_ahead():
    reading = read("bonds", "exposure_id,call_date\nB1,1-Oct-72\n")
    assert column(reading, "call_date") == [date(2072, 10, 1)]


def test_a_date_that_lies_behind_does_not_land_in_the_future():
    assert dated("2026-03-31", "origination_date", "1-Oct-65") == (1965, "")
    reading = read("ratings", "obligor_id,date,rating\nA,5-Feb-68,AAA\nA,5-Feb-16,AA\n")
    assert [day.year for day in column(reading, "date")] == [1968, 2016]
    assert reading.dates == (date(1968, 2, 5), date(2016, 2, 5))

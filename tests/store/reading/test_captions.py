"""Units and currencies that a file states outside its values."""

from datetime import date

import pytest

from lossbook.store.reading.context import Unreadable
from lossbook.store.reading.magnitudes import magnitude_in
from support.reading import column, problems, read
from support.workbooks import Cell, drawn_by, workbook

NAMES, DAY = ["as_of", "exposure_id", "obligor_id", "drawn"], date(2025, 6, 30)
HEADER, ROWS = ",".join(NAMES) + "\n", "2025-06-30,L1,A,15\n2025-06-30,L2,B,20\n"


def sheet(*drawn, **settings):
    rows = [[DAY, f"L{n}", "A", cell] for n, cell in enumerate(drawn)]
    return read("exposures", workbook([NAMES, *rows]), **settings)


@pytest.mark.parametrize(
    ("exponent", "texts"),
    [
        (3, ["Book ($000)", "Book, £'000", "(000s omitted)", "TEUR", "in thousands of EUR", "$k"]),
        (6, ["Book (EUR m)", "Amounts in USD mn", "USDm", "MSEK", "Mio. EUR", "(millions)"]),
        (7, ["Rs in crore", "INR cr"]),
        (9, ["€bn", "US$ billion"]),
        (None, ["Over $1m", "Over EUR 5 million", "USD M&A loans", "Above 1,000", "Above 1 000"]),
        (None, ["Thousand Oaks", "Unit 2000", "In B rated", "5 MEUR"]),
    ],
)
def test_the_magnitude_that_a_text_states(exponent, texts):
    found = {text: (stated := magnitude_in(text)) and stated.exponent for text in texts}
    assert found == dict.fromkeys(texts, exponent)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Loan book ($000)\n" + HEADER + ROWS, r'line 1: the title says "\$000".*"thousands"'),
        (",,,EUR m\n" + HEADER + ROWS, 'the title says "EUR m".*"millions"'),
        (HEADER + ROWS + "\nAll amounts in thousands of EUR\n", "line 5: the note says"),
        ("Loans, in lakhs\n" + HEADER + ROWS, "Multiply the amounts in feed SQL"),
        ("Loan book, amounts in JPY\n" + HEADER + ROWS, 'constants.currency = "JPY"'),
        (",,,JPY\n" + HEADER + ROWS, 'constants.currency = "JPY"'),
        (HEADER + ROWS + "as_of,obligor_id,exposure_id,drawn\n" + ROWS, "line 4: a second header"),
    ],
)
def test_a_file_that_says_more_than_is_read_is_refused(text, message):
    with pytest.raises(Unreadable, match=message):
        read("exposures", text)


def test_a_unit_that_is_confirmed_leaves_the_currency_to_confirm():
    text, units = "Loan book (EUR m)\n" + HEADER + ROWS, {"drawn": "millions"}
    with pytest.raises(Unreadable, match="names EUR"):
        read("exposures", text, units=units)
    reading = read("exposures", text, units=units, constants={"currency": "EUR"})
    assert (column(reading, "drawn"), reading.warnings) == ([15e6, 20e6], ())
    assert not read("exposures", text, units=units, base="EUR").warnings


@pytest.mark.parametrize(
    "header", ["Drawn $'000", "Balance in thousands", "drawn_k", "bal_usd_000"]
)
def test_a_header_that_is_mapped_keeps_its_unit(header):
    text, columns = HEADER.replace("drawn", header) + ROWS, {"drawn": header}
    with pytest.raises(Unreadable, match=r'units\.drawn = "thousands"'):
        read("exposures", text, columns=columns)
    reading = read("exposures", text, columns=columns, units={"drawn": "thousands"})
    assert column(reading, "drawn") == [15_000, 20_000]


def test_only_the_headers_of_the_amounts_confirm_a_titles_unit():
    title, rows = "Loans in thousands\n", ROWS.replace("\n", ",7\n")
    with pytest.raises(Unreadable, match="the title says"):
        read("exposures", title + HEADER.replace("\n", ",Turnover (000)\n") + rows)
    reading = read("exposures", title + HEADER.replace("drawn", "Drawn (000)") + ROWS)
    assert column(reading, "drawn") == [15_000, 20_000]


def test_the_name_of_a_sheet_is_a_title():
    def draw(book, _):
        own = book.add_worksheet("USD millions")
        own.write_row(0, 0, NAMES)
        own.write_row(1, 0, ["2025-06-30", "L1", "A", 15])

    with pytest.raises(Unreadable, match="the sheet's name says"):
        read("exposures", drawn_by(draw))


@pytest.mark.parametrize(
    ("above", "name", "cells", "warning"),
    [
        (",,,,%\n", "lgd", ("0.5", "0.7"), 'units.lgd = "percent"'),
        ("", "Undrawn (000)", ("1", "2"), '"drawn" gives no unit'),
        ("", "currency", ("JPY", ""), "line 3: the currency is blank, and so USD"),
        ("EUR loan book\n", "lgd", ("0.5", "0.7"), "names EUR"),
        ("EUR loans, converted into USD\n", "lgd", ("0.5", "0.7"), None),
        ("Loans over EUR 5m\n", "currency", ("", "JPY"), None),
    ],
)
def test_a_doubt_of_unit_or_currency_is_named(above, name, cells, warning):
    rows = "".join(f"{row},{cell}\n" for row, cell in zip(ROWS.split(), cells, strict=True))
    found = read("exposures", f"{above}{HEADER.strip()},{name}\n{rows}").warnings
    assert [warning in text for text in found] == [True] * bool(warning)


@pytest.mark.parametrize(
    "code", ["[$HK$-C04]#,##0", "[$kr-41D] #,##0", "[$R-1C09] 0", '0 "kr"', '0"円"', '"Rs."#,##0']
)
def test_a_foreign_sign_in_a_format_rejects_its_row(code):
    assert "but the currency of the row is USD" in problems(sheet(1, Cell(15, code)))[3]


@pytest.mark.parametrize("code", ['0.0" USDm"', '#,##0",000"'])
def test_a_magnitude_in_a_format_leaves_the_unit_in_doubt(code):
    with pytest.raises(Unreadable, match="leaves its unit in doubt"):
        sheet(Cell(15, code))


@pytest.mark.parametrize("words", ["Cr", "lakh", "万"])
def test_other_words_in_an_amounts_format_are_named(words):
    (warning,) = sheet(Cell(15, f'0.0" {words}"')).warnings
    assert f'shows with "{words}"' in warning


@pytest.mark.parametrize("formula", ["SUM(D2,D3)", "D2+$D$3", "SUM(D2:D2)+D3"])
def test_any_sum_of_its_own_column_is_no_loan(formula):
    assert "adds up D2" in problems(sheet(1, 2, 40, Cell(3, formula=formula)))[5]


@pytest.mark.parametrize("formula", ["D2", "D2+E2", "D2*2+D3", "SUM(E2:E3)"])
def test_another_formula_is_read(formula):
    assert not problems(sheet(1, 2, 40, Cell(7, formula=formula)))


def test_a_bare_pd_among_percentages_is_named():
    rows = [["obligor_id", "pd"], ["A", Cell(0.02, "0.00%")], ["B", Cell(0.5, "0.00")]]
    (warning,) = read("obligors", workbook(rows)).warnings
    assert "cell B3" in warning and "read as a fraction" in warning


@pytest.mark.parametrize(
    ("cell", "drawn"),
    [(Cell(0.45, "0%"), "number(drawn) / 100"), (Cell(1.5, '0.0"m"'), "number(drawn) + 1")],
)
def test_feed_sql_that_misses_a_format_is_warned(cell, drawn):
    query = f"SELECT _line, as_of, exposure_id, obligor_id, {drawn} AS drawn FROM file"
    (warning,) = sheet(cell, query=query).warnings
    assert f"is {cell.value} to feed.sql" in warning


def test_a_sheet_that_continues_the_table_is_named():
    def draw(book, first):
        first.write_row(0, 0, NAMES)
        first.write_row(1, 0, ["2025-06-30", "L1", "A", 15])
        book.add_worksheet("continued").write_row(0, 0, ["2025-06-30", "L2", "A", 5000])
        book.add_worksheet("notes").write_row(0, 0, ["Made", "by", "the", "desk"])

    (warning,) = read("exposures", drawn_by(draw)).warnings
    assert warning.startswith("sheet continued is not read")


def test_day_zero_is_no_date():
    rows = [[DAY, f"L{n}", "A", 1, day] for n, day in enumerate([DAY, Cell(0, "dd/mm/yyyy")])]
    assert list(problems(read("exposures", workbook([[*NAMES, "maturity_date"], *rows])))) == [3]

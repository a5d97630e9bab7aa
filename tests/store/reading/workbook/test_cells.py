"""Merges, errors, formulas and whatever is hidden. Expected values follow from the sheets."""

import json
import random
import tracemalloc
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from lossbook.store.reading.context import Unreadable
from support.reading import column, problems, read, values
from support.workbooks import KINDS, SPELLINGS, Cell, drawn_by, edited, workbook

DAY = date(2025, 6, 30)
NAMES = ["as_of", "exposure_id", "obligor_id", "drawn"]
SELECT = "SELECT as_of, exposure_id, obligor_id, drawn, {} FROM file"
every_kind = pytest.mark.parametrize("kind", KINDS)


def table(header, *cells):
    return [[*NAMES, header], *([DAY, f"L{n}", "A", 100 + n, c] for n, c in enumerate(cells))]


def written(draw, rows=None):
    """By XlsxWriter as it comes, which asks Excel to calculate on opening."""

    def draw_all(book, sheet):
        for n, row in enumerate(rows or table("undrawn", None, None, None)):
            sheet.write_row(n, 0, row)
        draw(book, sheet)

    return drawn_by(draw_all, default_date_format="d/m/yy")


@every_kind
def test_a_merged_label_is_repeated_and_a_merged_amount_is_counted_once(kind):
    book = workbook(table("currency", "JPY", None, None, "EUR"), kind, merged=["E2:E4"])
    assert column(read("exposures", book), "currency") == ["JPY"] * 3 + ["EUR"]
    reading = read("exposures", workbook(table("undrawn", 900, None, 5), kind, merged=["E2:E3"]))
    assert list(problems(reading)) == [3]
    assert 'cell E3, under "undrawn", is part of E2:E3' in problems(reading)[3]


def test_a_merged_count_is_not_repeated():
    rows = [["date", "segment", "obligors", "defaults"], [DAY, "A", 90, 3], [DAY, "B", 50]]
    assert list(problems(read("default_counts", workbook(rows, merged=["D2:D3"])))) == [3]


def test_what_lies_under_a_merge_does_not_show():
    book = workbook(table("lgd", 0.4, 0.9), merged=["E2:E3"])
    assert column(read("exposures", book), "lgd") == [0.4, 0.4]


def test_a_merge_across_repeats_a_label_or_a_rate_but_not_an_amount():
    rows = [[*NAMES, "undrawn", "lgd", "ccf", "product", "Desk"]]
    rows += [[DAY, "L1", "A", 1, 2, 0.5, None, "cards"], [DAY, "L2", "A", 100]]
    reading = read("exposures", workbook(rows, merged=["F2:G2", "H2:I2", "D3:E3"]))
    assert column(reading, "ccf")[0] == 0.5
    assert json.loads(column(reading, "segments")[0]) == {"desk": "cards"}
    assert list(problems(reading)) == [3]


def test_merges_that_only_make_cells_larger_change_nothing():
    rows = [[*NAMES, None, "undrawn"], [], [DAY, "L1", "A", 100, None, None, 7], []]
    tall = [f"{c}{n}:{c}{n + 1}" for c in "ABC" for n in (1, 3)]
    book = workbook(rows, merged=[*tall, "D1:E2", "D3:E4", "F1:G2"])
    plain = "as_of,exposure_id,obligor_id,drawn,undrawn\n2025-06-30,L1,A,100,7\n"
    assert values(read("exposures", book)) == values(read("exposures", plain))


def test_a_header_of_two_rows_takes_the_names_that_are_merged_down():
    rows = [[*NAMES[:3], "Amounts"], [None, None, None, "drawn", "undrawn"], [DAY, "L1", "A", 1, 2]]
    book = workbook(rows, merged=["A1:A2", "B1:B2", "C1:C2", "D1:E1"])
    assert column(read("exposures", book), "undrawn") == [2]
    by_position = {name: f"column_{n + 1}" for n, name in enumerate(NAMES[:3])}
    assert column(read("exposures", book, header_line=2, columns=by_position), "drawn") == [1]


def test_a_subtotal_within_a_merged_label_does_not_become_a_loan():
    rows = [NAMES, [DAY, "L1", "A", 1], [None, "L2", None, 2], [None, "Total", None, 3]]
    rows += [[DAY, "L3", "B", 7]]
    reading = read("exposures", workbook(rows, merged=["A2:A4", "C2:C4"]))
    assert sum(row["drawn"] for row in values(reading) if not row.get("_problem")) == 10


def test_feed_sql_does_not_multiply_a_merged_amount():
    book = workbook(table("Limit", 900, None), merged=["E2:E3"])
    assert list(problems(read("exposures", book, query=SELECT.format('"Limit" AS undrawn')))) == [3]
    reading = read("exposures", book, query=SELECT.format('number("Limit") - 100 AS undrawn'))
    assert column(reading, "undrawn") == [800, None]
    assert "cell E3" in reading.warnings[0]


@every_kind
def test_an_error_in_an_optional_column_rejects_its_row(kind):
    book = workbook(table("lgd", "#N/A", 0.4, "#REF!"), kind)
    found = problems(read("exposures", book))
    assert list(found) == [2, 4]
    assert found[4].startswith('cell E4, under "lgd", shows #REF!. Correct the formula')
    assert list(problems(read("exposures", book, missing=["#N/A"]))) == [4]


def test_an_error_matters_only_where_it_is_read():
    book = workbook(table("Remark", "#REF!", "fine"))
    reading = read("exposures", book)
    assert not problems(reading)
    assert "shows #REF!, and its segment is left empty" in reading.warnings[0]
    assert not read("exposures", book, segments=[]).warnings
    assert list(problems(read("exposures", book, segments=["Remark"]))) == [2]
    computed = read("exposures", book, query=SELECT.format('upper("Remark") AS product'))
    assert list(problems(computed)) == [2]
    filtered = read("exposures", book, query=SELECT.format("1 AS ccf") + " WHERE Remark <> 'x'")
    assert "shows #REF!, which is NULL to feed.sql" in filtered.warnings[0]


def test_a_row_of_errors_is_not_taken_for_an_empty_one():
    rows = [*table("lgd", 0.4), ["#REF!"] * 5, [None] * 4 + ["#N/A"]]
    assert list(problems(read("exposures", workbook(rows)))) == [3]


def test_in_a_wide_table_an_error_rejects_one_quote_and_not_available_is_none():
    rows = [["date", "1Y", "2Y", "5Y"], [DAY, 0.01, "#N/A", "#DIV/0!"], [DAY, None, 0.02]]
    rows += [[date(2025, 7, 1), None, None, 0.03]]
    found = values(read("yield_curves", workbook(rows), constants={"currency": "USD"}))
    assert [(row["tenor"], row["rate"]) for row in found[:3]] == [(1, 0.01), (5, None), (2, 0.02)]
    assert [bool(row["_problem"]) for row in found] == [False, True, False, False]
    assert "cell D2" in found[1]["_problem"]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_formula_with_no_result_refuses_the_file(kind):
    book = workbook(table("undrawn", 5, Cell(None, formula="300-D3")), kind)
    with pytest.raises(Unreadable, match=r"line 3: cell E3.*no stored result.*recalculate it"):
        read("exposures", book)


def test_a_formula_with_no_result_is_named_wherever_it_stands():
    lacking = Cell(None, formula="D2")
    assert (
        "never calculated" in read("exposures", workbook(table("lgd", lacking), "xls")).warnings[0]
    )
    assert "no stored result" in read("exposures", workbook(table("Note", lacking))).warnings[0]
    with pytest.raises(Unreadable, match="the header in cell E1"):
        read("exposures", workbook(table(lacking, 5)))
    lookup = {"rates": ("rates.xlsx", workbook([["name", "rate"], ["A", lacking]]))}
    query = SELECT.format("(SELECT max(rate) FROM rates) AS lgd")
    with pytest.raises(Unreadable, match=r"rates.xlsx line 2: cell B2"):
        read("exposures", workbook(table("Note", 1)), query=query, tables=lookup)
    total = [*table("lgd", 0.4, 0.4), ["Total", None, None, Cell(None, formula="SUM(D2:D3)")]]
    assert column(read("exposures", workbook(total)), "drawn") == [100, 101]


def test_a_stored_result_is_read_even_if_empty_or_zero():
    cells = Cell(0, formula="D2-D2"), Cell(None, formula='""')
    book = edited(workbook(table("undrawn", *cells)), ('(<c r="E3"[^>]*)', r'\1 t="str"'))
    reading = read("exposures", book)
    assert (column(reading, "undrawn"), reading.warnings) == ([0, None], ())


def test_the_zero_that_holds_the_place_of_a_result_is_not_read():
    def formulas(*results):
        return written(
            lambda _, s: [s.write_formula(n, 4, "=D2", None, r) for n, r in enumerate(results, 1)]
        )

    with pytest.raises(Unreadable, match=r"cell E2.*no stored result"):
        read("exposures", formulas(0, 0))
    assert not read("exposures", formulas(4, 5)).warnings
    assert "cell E3" in read("exposures", formulas(4, 0)).warnings[0]


def test_each_cell_of_an_array_or_a_shared_formula_is_a_formula():
    rows = [[*NAMES, "Note", "undrawn"], *table("", None, None)[1:]]
    array = written(lambda _, sheet: sheet.write_array_formula("E2:F3", "{=C2:D3}"), rows)
    bare = edited(
        array, (r'<c r="[EF]3"><v>0</v></c>|<c r="F2"><v>0</v></c>|<v>0</v>(?=</c><c r="F2)', "")
    )
    shared = edited(
        workbook(table("undrawn", Cell(1, formula="D2"), Cell(None, formula="D3"))),
        ("<f>D3</f><v></v>", '<f t="shared" si="0"/>'),
    )
    for book, cell in ((array, "F2"), (bare, "F2"), (shared, "E3")):
        with pytest.raises(Unreadable, match=f"cell {cell}.*no stored result"):
            read("exposures", book)


def test_manual_calculation_is_warned_of():
    def draw(book, sheet):
        book.set_calc_mode("manual")
        sheet.write_formula("E2", "=D2", None, 100)

    assert "only on request" in read("exposures", written(draw)).warnings[0]


def test_a_row_that_adds_up_others_is_never_counted():
    rows = [*table("lgd", 0.4, 0.4), [DAY, "Retail", "A", Cell(201, formula="SUM(D2:D3)"), 0.4]]
    assert 'cell D4, under "drawn", adds up D2:D3' in problems(read("exposures", workbook(rows)))[4]

    def draw(_, sheet):
        columns = [{"header": name, "total_string": "Book"} for name in NAMES[:3]]
        columns += [{"header": "drawn", "total_function": "sum", "total_value": 201}]
        sheet.add_table("A1:D4", {"columns": columns, "total_row": True})

    assert column(read("exposures", written(draw, table("lgd", 0.4, 0.4))), "drawn") == [100, 101]


@every_kind
def test_hidden_and_struck_rows_are_read_with_a_warning_until_a_setting_decides(kind):
    rows = table("lgd", 0.1, 0.2, 0.3)
    rows[3][1:] = [Cell(value, struck=True) for value in rows[3][1:]]
    book = workbook(rows, kind, hidden_lines=[2], hidden_columns=[4])
    reading = read("exposures", book)
    assert column(reading, "drawn") == [100, 101, 102]
    hidden, struck, columns = reading.warnings
    assert "1 row is hidden or filtered out (line 2)" in hidden
    assert "1 row is struck through (line 4)" in struck
    assert 'column E ("lgd") is hidden' in columns
    decided = read(
        "exposures", book, hidden_rows="read", struck_rows="skip", columns={"lgd": "lgd"}
    )
    assert (column(decided, "drawn"), decided.rows_filtered, decided.warnings) == (
        [100, 101],
        1,
        (),
    )


@pytest.mark.parametrize(("formula", "total"), [("SUM(D2:D4)", 303), ("SUBTOTAL(9,D2:D4)", 203)])
def test_a_total_under_a_filter_does_not_refuse_the_file(formula, total):
    rows = [*table("lgd", 0.1, 0.2, 0.3), ["Total", None, None, Cell(total, formula=formula)]]
    for spell in (SPELLINGS["as Excel writes it"], SPELLINGS["prefixed"]):
        reading = read("exposures", spell(workbook(rows, hidden_lines=[2])), hidden_rows="skip")
        assert column(reading, "drawn") == [101, 102]


def test_a_hidden_sheet_is_read_only_by_name():
    def draw(book, _):
        old = book.add_worksheet("Old")
        old.write_row(0, 0, NAMES), old.write_row(1, 0, [DAY, "L9", "A", 9]), old.hide()

    book = written(draw)
    assert column(read("exposures", book), "drawn") == [100, 101, 102]
    assert column(read("exposures", book, sheet="Old"), "drawn") == [9]


def test_text_in_several_fonts_is_joined_without_making_up_digits():
    def draw(book, sheet):
        fonts = {"bold": True}, {"font_script": 1}, {"font_strikeout": True}
        for row, font in enumerate(fonts, 1):
            sheet.write_rich_string(row, 4, "10", book.add_format(font), "5")
        sheet.write_comment("D2", "999")

    reading = "<rPh sb='0' eb='1'><t>エー</t></rPh></si>"
    book = edited(written(draw), ("(?<=<t>A</t>)</si>", reading), part="sharedStrings.xml")
    found = read("exposures", book)
    assert (column(found, "obligor_id"), column(found, "drawn")[0]) == (["A"] * 3, 100)
    assert column(found, "undrawn") == [105, None, None]
    assert '"10⁵"' in problems(found)[3]


def test_inline_text_cells_without_addresses_and_dates_in_words_are_read():
    rows = table("product", "R&D\r\nloans", " cards ")

    def draw(_, sheet):
        for n, row in enumerate(rows):
            sheet.write_row(n, 0, row)

    inline = drawn_by(draw, constant_memory=True, default_date_format="d/m/yy")
    unplaced = edited(inline, (r' r="\w+"', ""))
    spelt = edited(inline, (r"><v>45838</v>", ' t="d"><v>2025-06-30T00:00:00Z</v>'))
    for book in (workbook(rows), inline, unplaced, spelt):
        reading = read("exposures", book)
        assert column(reading, "product") == ["R&D\r\nloans", "cards"]
        assert column(reading, "as_of") == [DAY, DAY]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "xlsb"])
def test_stored_numbers_are_those_that_another_reader_finds(kind, tmp_path):
    draw = random.Random(3)
    numbers = [draw.choice([-1, 1]) * 10 ** draw.uniform(-9, 14) for _ in range(60)] + [-7, 0.07]
    (path := tmp_path / f"book.{kind}").write_bytes(workbook(table("undrawn", *numbers), kind))
    other = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert column(read("exposures", path.read_bytes()), "undrawn") == [row[4] for row in other[1:]]


@pytest.mark.parametrize("form", ["xlsx", "no dimension", "false dimension", "xlsb", "ods"])
def test_a_stray_cell_in_a_far_corner_takes_no_room(form):
    rows = dict(enumerate(table("lgd", 0.4), 1)) | {1_048_576: [None] * 25 + ["x"]}
    book = workbook(rows, form if form in KINDS else "xlsx")
    if form not in KINDS:
        book = edited(book, ("<dimension[^>]*>", '<dimension ref="A1"/>' * ("false" in form)))
    tracemalloc.start()
    reading = read("exposures", book)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1_048_576 * 8
    assert column(reading, "drawn") == [100]
    assert 'cell Z1048576 holds "x"' in reading.warnings[0]


@pytest.mark.slow
def test_a_sheet_that_would_fill_memory_is_refused():
    corner = written(lambda _, sheet: sheet.write("XFD1048576", 1))
    with pytest.raises(Unreadable, match=r"cell XFD1048576.*Delete the stray cells"):
        read("exposures", corner)
    repeated = ("<t:table-row>", '<t:table-row t:number-rows-repeated="1000000">')
    with pytest.raises(Unreadable, match="repeats a cell"):
        read("exposures", edited(workbook(table("lgd", 1), "ods"), repeated, part="content.xml"))
    merged = edited(workbook(table("lgd", 1), merged=["A5:B5"]), ("A5:B5", "A5:XFD1048576"))
    assert column(read("exposures", merged), "drawn") == [100]


@every_kind
def test_a_workbook_that_is_cut_off_is_refused(kind):
    book = workbook(table("lgd", 0.4), kind)
    with pytest.raises(Unreadable, match=r"damaged|cut off"):
        read("exposures", book[: len(book) // 4])

"""Expected values are what Excel shows for each format, by ECMA-376 part 1, 18.8.31."""

import csv
import io
import random
from datetime import date, timedelta

import pytest

from lossbook.store.reading.context import Unreadable
from support.reading import column, problems, read, values
from support.workbooks import KINDS, SPELLINGS, Cell, workbook

DAY = date(2025, 6, 30)


def loans(header, *cells, kind="xlsx", features=None, **settings):
    rows = [[DAY, f"L{n}", "A", 100, cell] for n, cell in enumerate(cells)]
    book = workbook(
        [["as_of", "exposure_id", "obligor_id", "drawn", header], *rows], kind, **features or {}
    )
    return read("exposures", book, **settings)


@pytest.mark.parametrize(
    ("header", "cell", "units"),
    [
        ("LGD (%)", Cell(0.45, "0.0%"), {}),
        ("lgd", Cell(0.45, "0%"), {}),
        ("lgd", Cell(0.45, "0.00%;[Red]-0.00%"), {"lgd": "percent"}),
        ("lgd", Cell(0.45, "0%"), {"lgd": "bp"}),
        ("lgd", Cell(45, '0.0"%"'), {}),
        ("LGD (%)", Cell(45, r"0\%"), {}),
        ("LGD (%)", Cell(45, "0.0_%"), {}),
        ("lgd", Cell(4500, '0" bps"'), {}),
        ("LGD (%)", "45", {}),
    ],
)
def test_a_percentage_is_scaled_once(header, cell, units):
    assert column(loans(header, cell, units=units), "lgd") == [0.45]


def test_a_spread_that_shows_as_a_percentage_is_read_in_basis_points():
    rows = [
        ["date", "obligor_id", Cell(6, '0"M"'), Cell(5, '0"Y"')],
        [DAY, "A", Cell(0.0125, "0.00%"), 150],
    ]
    quotes = read("spreads", workbook(rows))
    assert (column(quotes, "tenor"), column(quotes, "spread_bp")) == ([0.5, 5], [125, 150])


def test_a_bare_fraction_among_percentages_is_in_doubt_only_under_a_unit():
    cells = Cell(0.45, "0%"), Cell(0.4, "0%"), 0.35, 30
    assert column(loans("lgd", *cells[:3]), "lgd") == [0.45, 0.4, 0.35]
    reading = loans("LGD (%)", *cells)
    assert list(problems(reading)) == [4]
    assert 'cell E4, under "LGD (%)", shows 0.35 among' in problems(reading)[4]
    assert column(reading, "lgd")[3] == 0.3


@pytest.mark.parametrize(
    ("header", "cell", "unit"),
    [
        ("undrawn", Cell(1_500_000, "#,##0,"), None),
        ("undrawn (USD 000)", Cell(1_500_000, "#,##0,"), None),
        ("undrawn (m)", Cell(1_500_000, "0.0,,"), None),
        ("undrawn (m)", Cell(1500, "0.0,"), None),
        ("undrawn", Cell(1_500_000, '0.0,,"m"'), "millions"),
        ("undrawn", Cell(1_500_000, '[>=1000000]0.0,,"m";[>=1000]0,"k";0'), None),
        ("undrawn", Cell(1500, '0.0,"m"'), "thousands"),
        ("undrawn", Cell(1.5, '0.0" Mio"'), "millions"),
        ("undrawn", Cell(1_500_000, "#,##0,"), "ones"),
        ("undrawn", Cell(1500, "#,##0_);(#,##0)"), "thousands"),
    ],
)
def test_a_unit_is_that_of_the_figure_that_shows(header, cell, unit):
    reading = loans(header, cell, units={"undrawn": unit} if unit else {})
    others = [text for text in reading.warnings if '"drawn" gives no unit' not in text]
    assert (column(reading, "undrawn"), others) == ([1_500_000], [])


def test_a_scale_that_the_settings_may_repeat_or_contradict_is_named():
    reading = loans("undrawn", Cell(1_500_000, "0,"), units={"undrawn": "thousands"})
    assert column(reading, "undrawn") == [1_500_000]
    assert "holds 1500000 and shows it as 1500, which is read as thousands" in reading.warnings[0]
    with pytest.raises(Unreadable, match=r'line 2: cell E2.*units.undrawn = "ones"'):
        loans("undrawn", Cell(1_500_000, "0.0,,"), units={"undrawn": "thousands"})
    with pytest.raises(Unreadable, match=r'shows it as 1.5m.*units.undrawn = "millions"'):
        loans("undrawn", Cell(1.5, '0.0"m"'))


@pytest.mark.parametrize(
    ("code", "sign"),
    [
        ("#,##0 [$€-407]", "€"),
        ('_-"£"* #,##0_-', "£"),
        ("[$CHF-807] #,##0", "CHF"),
        ('#,##0 "zł"', "PLN"),
        ("[$$-1009]#,##0", "CAD"),
    ],
)
def test_a_currency_in_a_format_is_not_taken_for_the_base_currency(code, sign):
    found = problems(loans("undrawn", Cell(5, code), Cell(5, "$#,##0"), Cell(5, "[$-409]0")))
    assert list(found) == [2]
    assert f'cell E2, under "undrawn", is formatted in {sign}, but' in found[2]


def test_one_sign_down_a_column_gives_way_to_a_stated_currency_with_a_warning():
    euros, pounds = Cell(5, "0 €"), Cell(5, "£0")
    assert not loans("undrawn", euros, constants={"currency": "EUR"}).warnings
    habit = loans("undrawn", euros, euros, constants={"currency": "JPY"})
    assert not problems(habit)
    assert "in €, but the currency of the row is JPY" in habit.warnings[0]
    assert list(problems(loans("undrawn", euros, pounds, constants={"currency": "EUR"}))) == [3]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (Cell(7, "000000"), "000007"),
        (Cell(1234567, "000"), "1234567"),
        (Cell(12345, r"000\-0000"), "001-2345"),
        (Cell(42, '"C-"000'), "C-042"),
        (Cell(2, '[=1]"card";[=2]"lease";General'), "lease"),
        (Cell(1234, "#,##0.00"), "1234"),
        (Cell(7, "@"), "7"),
    ],
)
def test_a_code_is_read_as_it_shows(cell, text):
    assert column(loans("product", cell), "product") == [text]


def test_a_number_is_read_to_its_full_precision_and_with_its_stored_sign():
    cells = [Cell(1234.5678, "0"), Cell(-5, "0;[Red]0"), Cell(0, '0;(0);"-"'), Cell(7, "000")]
    reading = loans("undrawn", *cells, Cell(5, "-0;0"), Cell(0.45, "0%"), Cell(1.5, "[h]:mm"))
    assert column(reading, "undrawn")[:4] == [1234.5678, -5, 0, 7]
    found = problems(reading)
    assert list(found) == [6, 7, 8]
    assert "shows as negative" in found[6]
    assert '"45%"' in found[7]
    assert '"36:00:00"' in found[8]


def test_a_value_that_its_format_hides_is_read_with_a_warning():
    for header, value in (("undrawn", 5), ("product", "card")):
        reading = loans(header, Cell(value, ";;;"))
        assert column(reading, header) == [value]
        assert "cell E2" in reading.warnings[0]
        assert "its format hides" in reading.warnings[0]


def test_dates_follow_the_workbook_s_calendar():
    late = Cell(45_000.75, "d mmm yyyy h:mm"), Cell(45_000.75, "h:mm"), 45_000
    assert column(loans("maturity_date", *late[:2]), "maturity_date") == [date(2023, 3, 15)] * 2
    old_mac = loans("maturity_date", *late, features={"from_1904": True})
    assert column(old_mac, "maturity_date") == [date(2027, 3, 16)] * 2 + [None]
    assert "counts days from 1904" in problems(old_mac)[4]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_month_without_its_day_is_asked_about(kind):
    march = Cell(date(2030, 3, 1), "mmm-yy")
    assert "shows only a month" in loans("maturity_date", march, kind=kind).warnings[0]
    for pattern, day in (("%b-%Y", 31), ("%Y-%m-%d", 1)):
        reading = loans("maturity_date", march, kind=kind, date_format=pattern)
        assert (column(reading, "maturity_date"), reading.warnings) == ([date(2030, 3, day)], ())


def test_numbers_stored_as_text_follow_the_decimal_setting():
    cells = 1.234, "1.234", "2,5"
    assert column(loans("undrawn", *cells, decimal=","), "undrawn") == [1.234, 1234, 2.5]
    assert "cell E3" in loans("undrawn", *cells[:2]).warnings[0]


def test_feed_sql_computes_with_stored_values_and_passes_formats_on():
    select = "SELECT as_of, exposure_id, obligor_id, drawn, {} AS lgd FROM file WHERE _line = 2"
    cells, percent = (Cell(0.45, "0%"), Cell(0.2, "0%")), {"lgd": "percent"}
    for expression in ('"Loss"', 'number("Loss")'):
        reading = loans("Loss", *cells, query=select.format(expression), units=percent)
        assert (column(reading, "lgd"), reading.warnings) == ([0.45], ())
    halved = loans("Loss", *cells, query=select.format('number("Loss") / 2'))
    assert (column(halved, "lgd"), halved.warnings) == ([0.225], ())
    twice = loans("Loss (%)", *cells, query=select.format('number("Loss (%)") / 100'))
    assert 'cell E2, under "Loss (%)", is 0.45 to feed.sql' in twice.warnings[0]


def random_sheet(seed):
    """Its rows and features, and the rows as they show. Each format shows every digit stored."""
    draw = random.Random(seed)
    in_percent, in_thousands, is_padded = (draw.random() < 0.6 for _ in range(3))
    header = ["as_of", "exposure_id", "obligor_id", "drawn" + " (000)" * in_thousands, "currency"]
    header += ["LGD (%)" if in_percent else "lgd", "watch_list", "Desk"]
    rows, shown, merged = [["Loans & leases"], [], header], [header], ["A1:H1"]
    for group in range(draw.randint(1, 4)):
        size, currency = draw.randint(1, 4), draw.choice(["EUR", "JPY", "USD"])
        day = DAY + timedelta(draw.randint(0, 900))
        merged += [f"{c}{len(rows) + 1}:{c}{len(rows) + size}" for c in "CE" if size > 1]
        for n in range(size):
            amount, points = draw.randint(1, 10**6), draw.randint(101, 9999)
            amounts = [(amount, amount), (Cell(amount / 4, "#,##0.00"), f"{amount / 4:,.2f}")]
            amounts += [(Cell(amount * 1000, "#,##0,"), f"{amount:,}")] * in_thousands
            amounts += [(Cell(amount, "#,##0 [$€-407]"), f"{amount} €")] * (currency == "EUR")
            rates = [Cell(points / 10_000, "0.00%"), Cell(points / 100, '0.00"%"')]
            rates = [(cell, f"{points / 100:.2f}%") for cell in rates]
            rates += [(points / 100, f"{points / 100:.2f}")] * in_percent
            obligor = (Cell(group, "000000"), f"{group:06}") if is_padded else (group, group)
            pairs = [(day, day), (f"L{len(rows)}",) * 2, obligor, draw.choice(amounts)]
            pairs += [(currency,) * 2, draw.choice(rates), (draw.random() < 0.5,) * 2]
            pairs += [(draw.choice(["R&D <1>", "Zürich", 'a "b"', "東京", "x_x0041_", None]),) * 2]
            rows.append([None if n and c in (2, 4) else pair[0] for c, pair in enumerate(pairs)])
            shown.append([pair[1] for pair in pairs])
    return rows, {"merged": merged, "from_1904": draw.random() < 0.3}, shown


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_workbook_reads_as_the_csv_of_what_it_displays(seed):
    rows, features, shown = random_sheet(seed)
    csv.writer(text := io.StringIO()).writerows(shown)
    expected = read("exposures", text.getvalue(), decimal=".")
    assert not problems(expected)
    spell = list(SPELLINGS.values())[seed % len(SPELLINGS)]
    books = spell(workbook(rows, **features)), workbook(rows, KINDS[1 + seed % 3], **features)
    for book in books:
        reading = read("exposures", book)
        assert (values(reading), reading.warnings) == (values(expected), ())

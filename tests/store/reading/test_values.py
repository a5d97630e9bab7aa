from datetime import date

import pytest

from lossbook.store.reading.context import Unreadable
from support.reading import column, problems, read


def loans(name, *cells, separator=";", **source):
    row = {"as_of": "2024-03-28", "exposure_id": "L", "obligor_id": "A", "drawn": "1"}
    lines = [[*(row | {name: ""})], *((row | {name: cell}).values() for cell in cells)]
    return read("exposures", "".join(separator.join(line) + "\n" for line in lines), **source)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1\u202f234,5", "１２,5"], [1234.5, 12.5]),
        (["12,34,567.5"], [1234567.5]),
        (["(1,200.50)", "$(3.5)", "7.5-", "\u22122.5", "+4"], [-1200.5, -3.5, -7.5, -2.5, 4]),
        (["2.3e-10", "1.5E+06"], [2.3e-10, 1.5e6]),
        (["1.5", "1,2,3", "12abc", "1e999", "inf", "--5", "5%"], [1.5, *[None] * 6]),
    ],
)
def test_numbers_as_people_write_them(cells, expected):
    reading = loans("drawn", *cells)
    assert column(reading, "drawn") == expected
    assert len(problems(reading)) == expected.count(None)


def test_a_mark_that_nothing_explains_is_refused_with_the_setting_that_does():
    with pytest.raises(Unreadable, match=r'line 2: drawn is "1\.234".*decimal = "\."'):
        loans("drawn", "1.234", "250")
    assert column(loans("drawn", "1.234", decimal=","), "drawn") == [1234]
    assert column(loans("drawn", "1.234", separator=","), "drawn") == [1.234]


def test_a_column_with_both_marks_guesses_at_neither():
    reading = loans("drawn", "1.5", "2.75", "3,5", "1,234")
    assert column(reading, "drawn") == [1.5, 2.75, None, None]


def test_units_give_the_very_floats_that_plain_numbers_do():
    assert column(loans("lgd", "4.33", units={"lgd": "percent"}), "lgd") == [0.0433]
    assert column(loans("coupon", "4.33%", "433 bp"), "coupon") == [0.0433, 0.0433]
    assert column(loans("drawn", "1.1", units={"drawn": "millions"}), "drawn") == [1_100_000]
    assert column(loans("LGD (%)", "45"), "lgd") == [0.45]
    quote = "date,rating,tenor,spread_bp\n2024-03-28,A,5Y,0.0125\n"
    assert column(read("spreads", quote, units={"spread_bp": "fraction"}), "spread_bp") == [125]


def test_a_bare_number_among_percentages_is_not_guessed():
    assert column(loans("lgd", "45%", "60%", "0.5", "0"), "lgd") == [0.45, 0.6, None, 0]


def test_a_currency_sign_must_fit_the_currency_of_its_row():
    assert "the currency of the row is USD" in problems(loans("drawn", "$5", "€7"))[3]
    assert not problems(loans("drawn", "€7", constants={"currency": "EUR"}))


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-28", "2024/3/28", "20240328", "28.03.2024", "3/28/24", "28-Mar-24", "45379"),
        *("Mar 28 2024", "28th March 2024", "Thu, 28 Mar 2024", "2024-03-28T23:30:00-05:00"),
        "03/28/2024 12:00:00 AM",
    ],
)
def test_dates_in_their_usual_spellings(cell):
    assert column(loans("as_of", cell), "as_of") == [date(2024, 3, 28)]


def test_every_month_by_its_name():
    days = [date(2024, month, 20) for month in range(1, 13)]
    assert column(loans("as_of", *(f"{day:%B %d, %Y}" for day in days)), "as_of") == days


def test_a_month_or_a_quarter_is_its_last_day():
    reading = read("macro", "date,variable,value\n2024-02,x,1\n2023 Q4,x,2\nQ1 2022,x,3\n")
    assert column(reading, "date") == [date(2024, 2, 29), date(2023, 12, 31), date(2022, 3, 31)]


def test_day_first_is_decided_for_the_whole_column():
    assert column(loans("as_of", "01/02/2024", "13/02/2024"), "as_of")[0] == date(2024, 2, 1)
    assert column(loans("as_of", "01/02/2024", "02/13/2024"), "as_of")[0] == date(2024, 1, 2)
    assert column(loans("as_of", "01/02/2024", day_first=True), "as_of") == [date(2024, 2, 1)]
    with pytest.raises(Unreadable, match=r'line 2: as_of is "01/02/2024".*day_first = true'):
        loans("as_of", "01/02/2024")
    with pytest.raises(Unreadable, match=r"day first, but on line 3 .* month first"):
        loans("as_of", "13/02/2024", "02/13/2024")


def test_an_ambiguous_date_among_iso_dates_is_rejected_and_not_guessed():
    reading = loans("as_of", "2024-03-08", "03/10/2024", "2024-03-11", "2024-02-30")
    assert column(reading, "as_of") == [date(2024, 3, 8), None, date(2024, 3, 11), None]
    assert list(problems(reading)) == [3, 5]
    assert '"03/10/2024"' in problems(reading)[3]


def test_identifiers_stay_text_to_the_last_character():
    ids = ["007", "12345E105", "1.10", "NA", "null", "12345678901234567890"]
    assert column(loans("exposure_id", *ids), "exposure_id") == ids


def test_an_identifier_that_a_spreadsheet_mangled_is_warned_of():
    assert "line 2" in loans("exposure_id", "3.45E+71").warnings[0]


def test_codes_that_look_missing_are_not():
    assert column(read("obligors", "obligor_id,country\nA,NA\nB,\n"), "country") == ["NA", None]
    assert column(read("ratings", "obligor_id,date,rating\nA,2024-03-28,NR\n"), "rating") == ["NR"]
    aliases = {"product": {"NPL": "Non-pool loan"}}
    assert (
        column(loans("product", "NPL", "npl", aliases=aliases), "product") == ["Non-pool loan"] * 2
    )


def test_missing_values_in_their_usual_spellings():
    reading = loans(
        "lgd", "0.4", "", "NA", "N/A", "#N/A", "null", "-", ".", "-999", missing=["-999"]
    )
    assert (column(reading, "lgd"), problems(reading)) == ([0.4, *[None] * 8], {})
    assert "drawn is missing" in problems(loans("drawn", "5", "N/A"))[3]
    assert "#DIV/0!" in problems(loans("lgd", "0.4", "#DIV/0!"))[3]


def test_a_word_processors_marks_change_no_keyword_or_label():
    assert column(loans("seniority", "Senior.", "Ｓenior Secured"), "seniority") == [
        "senior",
        "senior_secured",
    ]
    reading = read("ratings", "obligor_id,date,rating,agency\nO’N,2024-03-28,C,Moody’s\n")
    assert (column(reading, "obligor_id"), column(reading, "agency")) == (["O’N"], ["Moody's"])


def test_two_spellings_of_a_sector_are_warned_of():
    reading = read("obligors", "obligor_id,sector\nA,Real estate\nB,Energy\nC,Real Estate\n")
    assert reading.warnings[0].startswith('line 4: sector is "Real Estate"')


def test_tenors():
    rows = "".join(f"2024-03-28,USD,{t},0.04\n" for t in ("6M", "5Y", "3 Mo", "1.5", "73D", "long"))
    reading = read("yield_curves", "date,currency,tenor,rate\n" + rows)
    assert column(reading, "tenor") == [0.5, 5, 0.25, 1.5, 0.2, None]


def test_a_scorecards_characteristics_are_read_as_numbers_and_a_books_segments_as_text():
    text = "obligor_id;ratio;income;region\nA;0,37;1.200;1,2 or 3\nB;NA;950;North\n"
    assert column(read("scorecard_inputs", text), "segments") == [
        '{"income":"1200","ratio":"0.37","region":"1,2 or 3"}',
        '{"income":"950","ratio":null,"region":"North"}',
    ]
    book = "as_of;exposure_id;obligor_id;drawn;desk\n2024-03-28;L;A;1;1,20\n"
    assert column(read("exposures", book), "segments") == ['{"desk":"1,20"}']


@pytest.mark.parametrize("failure", ["#DIV/0!", "inf"])
def test_a_failed_sum_in_the_first_row_is_not_taken_for_a_unit(failure):
    text = f"factor_a,factor_b,correlation\nA,B,{failure}\nA,C,0.2\n"
    assert list(problems(read("factor_correlations", text))) == [2]


@pytest.mark.parametrize(
    ("feed", "text"),
    [
        ("yield_curves", "date,currency,1Y,5Y\n,,%,%\n2024-03-28,USD,0.1,0.2\n"),
        ("yield_curves", "date,currency,tenor,rate\n,,,percent\n2024-03-28,USD,1,0.1\n"),
        ("exposures", "as_of,exposure_id,obligor_id,drawn\n,,,$000\n2024-03-28,L,A,5\n"),
    ],
)
def test_a_row_of_units_refuses_the_file(feed, text):
    with pytest.raises(Unreadable, match="row of units"):
        read(feed, text)


def book(header, *rows):
    lines = [f"2024-03-28,L{n},A,{row}" for n, row in enumerate(rows)]
    return read("exposures", "\n".join([f"as_of,exposure_id,obligor_id,{header}", *lines, ""]))


@pytest.mark.parametrize(
    ("header", "currency", "drawn"),
    [("Drawn (JPY m)", "JPY", 5e6), ("Drawn (EUR)", "EUR", 5), ("Drawn in GBP", "GBP", 5)],
)
def test_a_currency_in_a_header_is_that_of_the_rows(header, currency, drawn):
    found = book(header, "5")
    assert (column(found, "currency"), column(found, "drawn")) == ([currency], [drawn])


def test_a_currency_in_a_header_must_agree_with_the_row():
    assert list(problems(book("Drawn (EUR),currency", "5,EUR", "5,JPY"))) == [3]
    assert list(problems(read("obligors", "obligor_id,Annual sales (JPY m)\nA,9\nB,\n"))) == [2]
    with pytest.raises(Unreadable, match="the currency of the row is USD"):
        book("Drawn (€m)", "5")


def test_usual_names_are_read_and_near_ones_are_not_passed_over():
    found = book("drawn,Ccy,Undrawn Amount,DPD,Downturn LGD", "1,JPY,2,200,0.6")
    assert [column(found, n) for n in ("currency", "undrawn", "days_past_due")] == [
        ["JPY"],
        [2],
        [200],
    ]
    assert 'columns.lgd = "Downturn LGD"' in found.warnings[0]


def test_a_column_of_currencies_under_another_name_refuses_the_file():
    with pytest.raises(Unreadable, match=r'line 3: .*columns.currency = "Devise"'):
        book("drawn,Devise", "1,USD", "1,JPY")


def test_the_advice_for_a_missing_column_is_not_that_of_another():
    with pytest.raises(Unreadable, match=r'columns.drawn = "HEADER"'):
        book("Balance,Undrawn part", "1,2")


def test_a_maturity_with_two_digits_lies_ahead():
    found = book("drawn,origination_date,maturity_date", "1,15/06/99,31/12/99", "1,,15/06/1999")
    assert [day.year for day in column(found, "maturity_date")] == [2099, 1999]
    assert column(found, "origination_date")[0].year == 1999


@pytest.mark.parametrize(
    ("last", "rows"), [("Total,All,300", 2), ("Total,,300", 2), ("L3,Total,70", 3)]
)
def test_a_dated_total_is_no_loan_and_a_loan_to_total_is(last, rows):
    lines = "".join(f"2024-03-28,{row}\n" for row in ("L1,A,100", "L2,B,200", last))
    assert read("exposures", f"as_of,exposure_id,obligor_id,drawn\n{lines}").rows.num_rows == rows


def test_a_scorecard_s_plain_columns_lend_their_decimal_mark_to_the_others():
    text = 'obligor_id;age;ratio;grade;sales\nA;007;0.50;x1;"1,250"\nB;NA;1.250;y;3\n'
    assert column(read("scorecard_inputs", text), "segments") == [
        '{"age":"7","grade":"x1","ratio":"0.5","sales":"1250"}',
        '{"age":null,"grade":"y","ratio":"1.25","sales":"3"}',
    ]

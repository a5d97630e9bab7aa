"""Values that cannot belong under their header. The sound figures are the publishers' own."""

import re

import pytest

from lossbook.store.reading.context import Unreadable
from support.reading import read

TREASURY = "Date,1 Mo,2 Mo,3 Mo,6 Mo,1 Yr,2 Yr,10 Yr,30 Yr\n"
FED = (
    "Scenario Name,Date,Unemployment rate,3-month Treasury rate,Prime rate,"
    "Dow Jones Total Stock Market Index (Level)\nActual,2021 Q4,"
)
SEC = "obligor_name,issued_paid,rating,rating_action_date,rating_action_class,instrument_name\n"
AS_SPREAD = {"aliases": {"rating": {"BAMLC0A4CBBBEY": "BBB"}}}
AS_YIELD = {"aliases": {"tenor": {"DFII10": "10Y"}}}
FEEDS = {
    "us_treasury": "yield_curves",
    "ecb": "fx_rates",
    "fed_scenarios": "macro",
    "sec_17g7": "ratings",
    "agency_matrix": "transition_matrix",
}


def warnings(layout, text, feed=None, **source):
    return " ".join(read(feed or FEEDS[layout], text, layout=layout, **source).warnings)


@pytest.mark.parametrize(
    ("layout", "text", "words"),
    [
        (
            "us_treasury",
            TREASURY + "01/03/2017,0.52,0.53,0.65,0.89,1.22,2.45,3.04,\n",
            "a 2-month yield for 2017-01-03, when the Treasury published none",
        ),
        (
            "us_treasury",
            TREASURY + "03/31/2022,0.35,0.52,1.06,1.63,2.28,2.32,2.44,\n",
            "ends at the 10-year yield, though the Treasury published a 30-year one",
        ),
        (
            "us_treasury",
            TREASURY + "03/31/2022,0.17,2.44,0.52,1.06,1.63,2.28,2.32,2.35\n",
            "2-month yield of 2022-03-31 is 2.44%, far from",
        ),
        ("us_treasury", "Date,10 Yr\n03/31/2022,0.0232\n", r"0.0232%.*units\.rate"),
        ("ecb", "Date,USD,JPY\n2024-03-28,0.925,163.45\n", "USD is 0.925.*inverted"),
        ("ecb", "Date,USD,JPY,GBP\n2024-03-28,1.0811,0.8551,163.45\n", "JPY is 0.8551.*slipped"),
        ("ecb", "Date,USD,CYP\n2024-03-28,1.0811,0.585\n", "CYP on 2024-03-28.*published none"),
        ("fed_scenarios", FED + "0.1,3.3,48634.3,255.7\n", "Unemployment rate is 0.1"),
        ("fed_scenarios", FED + "4.2,3.3,1.1,48634.3\n", "Prime rate is 1.1 beside"),
        (
            "sec_17g7",
            SEC + "Acme,true,A1,2015-01-02,NW,\nAcme,,true,A2,2016-01-04,DG\n",
            'line 3: rating_action_date is "A2"',
        ),
        ("agency_matrix", ",A,B,C,D\nA,0,90,9,1\nB,1,9,85,5\nC,0,5,75,20\n", "more of A move to B"),
    ],
)
def test_a_value_that_the_publisher_cannot_have_issued_is_named(layout, text, words):
    assert re.search(words, warnings(layout, text))


@pytest.mark.parametrize(
    ("feed", "text", "source", "words"),
    [
        ("spreads", "DATE,BAMLC0A4CBBB\n2024-03-28,5.55\n", {}, "555 bp.*may hold a yield"),
        ("spreads", "DATE,BAMLC0A4CBBB\n2019-03-28,162\n", {}, "units.spread_bp"),
        ("spreads", "DATE,BAMLC0A4CBBBEY\n2019-03-28,4.1\n", AS_SPREAD, "is a corporate yield"),
        ("yield_curves", "DATE,DFII10\n2019-03-28,0.55\n", AS_YIELD, "is a real yield"),
        ("yield_curves", "DATE,DGS10\n2019-03-28,239\n", {}, "no such Treasury yield"),
        ("macro", "DATE,GDPC1\n2019-01-01,2.2\n", {}, "GDPC1 is 2.2.*growth rate"),
    ],
)
def test_a_fred_series_that_is_not_what_its_id_says_is_named(feed, text, source, words):
    assert re.search(words, warnings("fred", text, feed, **source))


def test_ecb_rates_that_are_all_inverted_refuse_the_file():
    with pytest.raises(Unreadable, match=r"line 2: USD is 0\.925, so the rates are euros for"):
        warnings("ecb", "Date,USD,JPY,GBP\n2024-03-28,0.925,0.00612,1.1695\n")


@pytest.mark.parametrize("layout", ["us_treasury", "ecb", "fed_scenarios"])
def test_a_file_with_no_readable_value_is_refused_as_any_other(layout):
    label = "10 Yr" if layout == "us_treasury" else "USD"
    with pytest.raises(Unreadable, match='"4x"'):
        warnings(layout, f"Date,{label}\n2024-03-28,4x\n")


def test_a_rate_may_leave_its_past_range_in_later_years():
    assert not warnings("ecb", "Date,USD,TRY\n2028-03-28,0.9,110\n")


@pytest.mark.parametrize(
    ("layout", "feed", "pattern"),
    [
        ("us_treasury", None, "market/daily-treasury-*"),
        ("ecb", None, "market/eurofxref-hist.zip"),
        ("fred", "spreads", "market/BAML?0A[1-4]*"),
        ("fred", "spreads", "market/fred_datalist*"),
        ("fred", "macro", "market/[UGD][NDR][RPB]*"),
        ("fed_scenarios", None, "published/2022-table*"),
        ("agency_matrix", None, "published/s*.csv"),
        ("sec_17g7", None, "ratings/2024*"),
    ],
)
def test_the_publishers_own_files_draw_no_warning(public_data, layout, feed, pattern):
    paths = list(public_data.glob(pattern))
    assert paths
    for path in paths:
        whole_lines = path.read_bytes()
        if layout == "sec_17g7":
            whole_lines = whole_lines[: whole_lines.rstrip().rindex(b"\n") + 1]
        assert not warnings(layout, whole_lines, feed, name=path.name)

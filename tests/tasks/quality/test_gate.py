"""Bad data is stopped, named and counted. Expected values follow from the files by hand."""

import pytest

from lossbook.core.errors import SettingsError
from support.projects import (
    FRIDAY,
    MONDAY,
    OBLIGORS,
    QUICK,
    TUESDAY,
    deliver,
    exposures,
    project,
    run,
)

TOLERANT = f"{QUICK}quality.max_rejected_share = 0.7\n"
BOOK = "as_of,exposure_id,obligor_id,drawn,currency,lgd\n"
GOOD = f"{BOOK}{MONDAY},L1,A,100,USD,0.4\n{MONDAY},L2,B,200,USD,0.4\n"
SPREADS = "date,obligor_id,tenor,spread_bp\n"


def failed(result):
    checks = result.table("checks").query("not passed")
    return {row.check_name: (row.severity, row.message) for row in checks.itertuples()}


@pytest.mark.parametrize(
    ("row", "check", "words"),
    [
        (f"{MONDAY},L3,C,-5,USD,0.4", "drawn_not_negative", "drawn is -5"),
        (f"{MONDAY},L3,C,5,USD,45", "lgd_in_range", 'units.lgd = "percent"'),
        (f"{MONDAY},L3,Z,5,USD,0.4", "obligor_known", "obligor_id Z has no usable row"),
        (f"{MONDAY},L3,C,5,CHF,0.4", "fx_rate_known", "CHF, which has no usable rate"),
        (f"{MONDAY},L3,C,five,USD,0.4", "readable", '"five"'),
        (f"{MONDAY},,C,5,USD,0.4", "readable", "exposure_id"),
        (f"{MONDAY},L1,A,100,USD,0.4", "not_repeated", "repeats exposures.csv line 2"),
        ("03/11/2024,L3,C,5,USD,0.4", "readable", "03/11/2024"),
    ],
)
def test_a_bad_row_is_set_aside_with_its_file_line_and_reason(tmp_path, row, check, words):
    result = run(project(tmp_path, TOLERANT, exposures=f"{GOOD}{row}\n"))
    (rejected,) = result.table("rejected_rows").itertuples()
    assert (rejected.file, rejected.line, rejected.check_name) == ("exposures.csv", 4, check)
    assert words in rejected.reason
    assert result.table("exposure_risk")["drawn"].tolist() == [100, 200]


def test_neither_of_two_rows_that_disagree_is_used(tmp_path):
    result = run(project(tmp_path, TOLERANT, exposures=f"{GOOD}{MONDAY},L1,A,101,USD,0.4\n"))
    assert result.table("rejected_rows")["line"].tolist() == [2, 4]
    assert result.table("exposure_risk")["exposure_id"].tolist() == ["L2"]


def test_a_rejected_obligor_takes_its_loans_with_it(tmp_path):
    result = run(project(tmp_path, TOLERANT, obligors=OBLIGORS.replace("0.02", "2")))
    rejected = result.table("rejected_rows")
    assert rejected["check_name"].tolist() == ["obligor_known", "pd_in_range"]


def test_too_many_bad_rows_refuse_the_run_which_is_recorded_without_results(tmp_path):
    result = run(project(tmp_path, exposures=exposures(drawn=(100, 200, "x"))))
    assert (result.status, result.version, result.result_hash) == ("refused", None, None)
    assert "33.33% of the rows are rejected (1 of 3)" in result.message
    assert len(result.table("rejected_rows")) == 1
    assert result.table("exposure_risk").empty


def test_one_large_bad_row_among_many_refuses_by_its_amount(tmp_path):
    book = exposures(drawn=[1] * 200) + f"{MONDAY},BIG,Z,1000000\n"
    result = run(project(tmp_path, exposures=book))
    assert "of the amounts are rejected" in result.message
    assert "of the rows" not in result.message


@pytest.mark.quick
def test_rows_and_amounts_reconcile_from_file_to_result(tmp_path):
    (tmp_path / "keep.sql").write_text("FROM file WHERE exposure_id != 'L9'")
    book = f"{GOOD}{MONDAY},L3,C,50,EUR,0.4\n{MONDAY},L4,Z,7,EUR,0.4\n{MONDAY},L9,C,1,USD,0.4\n"
    rates = f"date,currency,rate\n{MONDAY},EUR,2\n"
    project(tmp_path, f'{TOLERANT}feeds.exposures.sql = "keep.sql"', exposures=book, fx_rates=rates)
    account = run(tmp_path).table("reconciliation").set_index("feed").loc["exposures"]
    rows = ["rows_in", "rows_filtered", "rows_rejected", "rows_used", "rows_in_result"]
    assert account[rows].tolist() == [5, 1, 1, 3, 3]
    amounts = ["amount_in", "amount_rejected", "amount_used", "amount_in_result"]
    assert account[amounts].tolist() == [414, 14, 400, 400]


def test_an_unknown_rating_symbol_is_rejected_and_a_withdrawal_is_not(tmp_path):
    ratings = "obligor_id,date,rating\nA,2020-01-01,Baa2\nA,2021-01-01,NR\nB,2020-01-01,BBBB\n"
    result = run(project(tmp_path, TOLERANT, ratings=ratings))
    (rejected,) = result.table("rejected_rows").itertuples()
    assert (rejected.line, rejected.check_name) == (4, "rating_known")


def test_a_missing_book_is_not_replaced_by_the_last_one(tmp_path):
    assert "The latest exposures are for 2024-03-11" in run(project(tmp_path), TUESDAY).message


def test_a_quote_is_carried_forward_with_a_warning_up_to_its_limit(tmp_path):
    files = {"exposures": exposures(FRIDAY), "fx_rates": f"date,currency,rate\n{MONDAY},EUR,1.1\n"}
    result = run(project(tmp_path, **files))
    assert result.published
    assert "carried forward: its age in days is 4" in failed(result)["not_carried_forward"][1]
    result = run(project(tmp_path, f"{QUICK}quality.max_age_days.fx_rates = 3", **files))
    assert result.status == "refused"
    assert "raise max_age_days.fx_rates" in result.message


@pytest.mark.parametrize(
    ("feed", "rows", "remedy"),
    [
        (
            "spreads",
            f"{SPREADS}2024-03-08,A,5Y,125\n{MONDAY},A,5Y,0.0125",
            'spread_bp = "fraction"',
        ),
        ("spreads", f"{SPREADS}{MONDAY},A,5Y,0.0125", 'spread_bp = "fraction"'),
        ("yield_curves", f"date,currency,tenor,rate\n{MONDAY},USD,1Y,4.5", 'rate = "percent"'),
        ("fx_rates", f"date,currency,rate\n2024-03-08,JPY,0.0067\n{MONDAY},JPY,150", "the reverse"),
        (
            "transition_matrix",
            "from_rating,to_rating,probability\nA,A,90\nA,D,1",
            'probability = "percent"',
        ),
    ],
)
def test_a_wrong_unit_refuses_the_run_and_names_the_setting(tmp_path, feed, rows, remedy):
    result = run(project(tmp_path, **{feed: f"{rows}\n"}))
    assert result.status == "refused"
    assert remedy in " ".join(result.summary().split())


def test_a_book_that_turns_into_thousands_is_refused(tmp_path):
    result = run(project(tmp_path, exposures_2=exposures(TUESDAY, (0.1, 0.2, 0.3))))
    assert "set units.drawn" in result.message


def test_jumps_warn_unless_the_project_makes_them_refuse(tmp_path):
    quotes = f"{SPREADS}{MONDAY},A,5Y,100\n{TUESDAY},A,5Y,300\n"
    files = {"exposures_2": exposures(TUESDAY, (100, 200)), "spreads": quotes}
    result = run(project(tmp_path, **files))
    assert result.published
    assert {"row_count_steady", "total_steady", "quote_steady"} <= set(failed(result))
    strict = f'{QUICK}quality.severity.exposures.row_count_steady = "refuse"'
    assert "There are 2 exposures, where" in run(project(tmp_path, strict, **files)).message


def test_a_check_that_no_model_can_do_without_cannot_be_made_a_warning(tmp_path):
    result = run(project(tmp_path, 'quality.severity.exposures.lgd_in_range = "warn"'))
    assert 'cannot be "warn"' in result.message


def test_a_file_that_is_cut_off_refuses_its_own_date_and_no_other(tmp_path):
    project(tmp_path, **{f"exposures_{TUESDAY}": exposures(TUESDAY)[:-9]})
    assert "cut off" in run(tmp_path, TUESDAY).message
    assert run(tmp_path, MONDAY).published


def test_a_broken_redelivery_does_not_pass_for_the_version_that_stands(tmp_path):
    run(project(tmp_path))
    deliver(tmp_path, exposures=exposures()[:-9])
    assert run(tmp_path, MONDAY).status == "refused"


def with_suite(folder, subject, text):
    (folder / "expectations").mkdir(exist_ok=True)
    (folder / "expectations" / f"{subject}.yml").write_text(f"expectations:\n  - {text}")
    return folder


@pytest.mark.parametrize(
    ("severity", "status", "loans"),
    [("warn", "published", 3), ("reject", "published", 2), ("refuse", "refused", 0)],
)
def test_a_projects_own_expectation_has_the_severity_it_is_given(tmp_path, severity, status, loans):
    limit = f"""type: expect_column_values_to_be_between
    kwargs: {{column: drawn, max_value: 250}}
    meta: {{check: limit, severity: {severity}, message: "{{exposure_id}} is over the limit."}}"""
    result = run(with_suite(project(tmp_path, TOLERANT), "exposures", limit))
    assert (result.status, len(result.table("exposure_risk"))) == (status, loans)
    assert failed(result)["limit"] == (severity, "exposures.csv line 4: L2 is over the limit.")


def test_a_projects_own_expectation_can_hold_back_a_result(tmp_path):
    cap = "{type: expect_column_sum_to_be_between, kwargs: {column: ead, max_value: 500}}"
    result = run(with_suite(project(tmp_path), "exposure_risk", cap))
    assert result.status == "refused"
    assert "600" in result.message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{type: expect_column_values_to_be_betwen}", "Did you mean"),
        ("{type: expect_column_values_to_be_null, kwargs: {column: drawm}}", "mean drawn"),
        (
            "{type: expect_column_values_to_be_between, "
            "kwargs: {column: obligor_id, min_value: 1}}",
            "cannot be evaluated",
        ),
    ],
)
def test_an_expectation_that_cannot_run_is_never_taken_for_a_pass(tmp_path, text, words):
    result = run(with_suite(project(tmp_path), "exposures", text))
    assert result.status == "refused"
    assert words in result.message


def test_a_suite_named_after_nothing_is_refused(tmp_path):
    with pytest.raises(SettingsError, match="Did you mean exposures"):
        run(with_suite(project(tmp_path), "exposure", "{type: x}"))


def test_a_projects_expectation_may_name_a_column_as_its_file_does(tmp_path):
    book = f"as_of,exposure_id,obligor_id,drawn,Cost Centre\n{MONDAY},L,A,1,West\n"
    known = "{type: expect_column_values_to_be_in_set, meta: {check: known, severity: warn}, "
    known += "kwargs: {column: Cost Centre, value_set: [East]}}"
    assert (
        "West"
        in failed(run(with_suite(project(tmp_path, exposures=book), "exposures", known)))["known"][
            1
        ]
    )

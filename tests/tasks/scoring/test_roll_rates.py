from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lossbook.tasks.engine.stage import Skip
from lossbook.tasks.scoring.stages.roll_rates import roll_rate_curves, roll_rates
from support.market_truths import ROLLS, arrears
from support.stages import call, warnings_of


def history(days_past_due, end="2024-02-29"):
    wide = pd.DataFrame(days_past_due)
    wide.columns = pd.date_range(end=end, periods=wide.shape[1], freq="ME", name="date")
    wide.index = wide.index.astype(str).rename("exposure_id")
    return wide.stack().dropna().reset_index(name="days_past_due")


def book(obligors, days_past_due):
    ids = np.arange(len(obligors)).astype(str)
    loans = {"as_of": "2024-03-28", "exposure_id": ids, "drawn": 1.0}
    return loans | {"obligor_id": list(obligors), "days_past_due": days_past_due}


def rolled(exposures=None, **arguments):
    tables = call(roll_rates, **arguments)
    if exposures is None or "roll_rate_pds" not in tables:
        return tables
    return tables | call(roll_rate_curves, exposures=exposures, **arguments, **tables)


def test_an_obligor_takes_the_pd_of_its_worst_account():
    tables = rolled(
        settings={"roll_rates": {"bucket_days": [45]}},
        delinquencies=history(45 * arrears(np.random.default_rng(1), 4000)),
        exposures=book("AABCD", [0, 90, 0, None, 91]),
    )
    truth, pds = np.linalg.matrix_power(ROLLS, 12)[:3, -1], tables["roll_rate_pds"]
    assert pds["from_bucket"].tolist() == ["0", "1-45", "46-90"]
    assert pds["pd"].tolist() == approx(truth, rel=0.1)
    one_year = tables["pd_curves"].query("horizon_years == 1").set_index("subject")["cumulative_pd"]
    assert one_year.to_dict() == approx({"A": pds["pd"][2], "B": pds["pd"][0]})


def test_only_moves_of_one_month_count_and_a_write_off_is_a_default():
    rows = history([[0, None, 30], [0, 30, 60], [None, 0, 0], [120, 0, None]])
    mid_month = {"exposure_id": "2", "date": pd.Timestamp("2024-02-10"), "days_past_due": 9}
    rows = pd.concat(
        [rows.assign(defaulted=rows["days_past_due"] == 60), pd.DataFrame([mid_month])]
    )
    settings = {"roll_rates": {"minimum_moves": 1}}
    tables = rolled(settings=settings, delinquencies=rows, exposures=book("A", [70]))
    moves = tables["roll_rates"].query("accounts > 0")
    assert moves[["from_bucket", "to_bucket", "accounts"]].to_numpy().tolist() == [
        ["0", "0", 1],
        ["0", "1-30", 1],
        ["1-30", "default", 1],
    ]
    unseen = tables["fallbacks"].query("setting == 'roll_rates.bucket_days'")["subject"]
    assert unseen.tolist() == ["unspecified 31-60", "unspecified 61-90"]
    assert tables["pd_curves"]["cumulative_pd"].max() == approx(0.999)


def test_a_history_with_no_default_gives_no_pd_and_one_month_gives_nothing():
    tables = rolled(delinquencies=history([[0, 30, 0]]), exposures=book("A", [0]))
    assert set(tables) == {"roll_rates", "fallbacks"}
    with pytest.raises(Skip):
        rolled(delinquencies=history([[0]]))


def test_the_taiwanese_cards(public_data):
    cards = pd.read_csv(public_data / "loans/UCI_Credit_Card.csv", index_col="ID")
    months_late = cards[["PAY_6", "PAY_5", "PAY_4", "PAY_3", "PAY_2", "PAY_0"]].clip(lower=0)
    rows = history(30 * months_late, "2005-09-30")
    tables = rolled(as_of=date(2005, 9, 30), delinquencies=rows)
    late = months_late.clip(upper=4).to_numpy()
    expected = pd.crosstab(late[:, :-1].ravel(), late[:, 1:].ravel())
    assert tables["roll_rates"]["accounts"].tolist() == expected.to_numpy()[:4].ravel().tolist()
    # Before the last month the file has almost no status of 1, and those 34 never move.
    assert "34 moves" in warnings_of(tables)["roll_rates.minimum_moves", "unspecified 1-30"]
    wider = {"roll_rates": {"bucket_days": [60]}}
    joined = rolled(as_of=date(2005, 9, 30), settings=wider, delinquencies=rows)
    assert tables["roll_rate_pds"]["pd"][0] == approx(joined["roll_rate_pds"]["pd"][0], rel=1e-3)


def moving(counts):
    """Accounts that make so many moves from each bucket to each."""
    start, end = np.divmod(np.repeat(np.arange(np.size(counts)), np.ravel(counts)), 5)
    return history(30 * np.column_stack([start, end]))


def test_a_thin_bucket_is_pooled_with_the_next_and_drains_no_other():
    counts = np.array([[900, 50, 50, 0, 0], [0, 14, 0, 0, 0], [40, 0, 30, 30, 0], [5, 0, 0, 0, 15]])
    tables = rolled(delinquencies=moving(counts))
    # By hand: 14 moves join 100, and the last bucket's 20 lack 30, which roll on.
    rows = np.array([counts[0], counts[1] + counts[2], counts[2], [5, 0, 0, 0, 45], np.eye(5)[4]])
    pds = np.linalg.matrix_power(rows / rows.sum(axis=1, keepdims=True), 12)[:4, 4]
    assert tables["roll_rate_pds"]["raw_pd"].tolist() == approx(pds)
    assert set(tables["roll_rates"].dropna()[["from_bucket", "pooled_with"]].stack()) == {
        "1-30",
        "31-60",
    }
    warned = warnings_of(tables)
    assert warned["roll_rates.minimum_moves", "unspecified 1-30"].startswith(
        "It rests on 14 moves, and roll_rates.minimum_moves is 50. Its moves are pooled with "
    )
    assert "roll on" in warned["roll_rates.minimum_moves", "unspecified 61-90"]
    assert "15 defaults" in warned["roll_rates.minimum_defaults", "unspecified"]
    assert not warnings_of(rolled(delinquencies=moving(4 * counts)))


def test_a_product_with_few_current_accounts_gives_no_pd():
    counts = [[40, 9, 0, 0, 0], [0, 0, 60, 0, 0], [0, 0, 0, 60, 0], [0, 0, 0, 0, 60]]
    tables = rolled(delinquencies=moving(counts), exposures=book("A", [0]))
    assert "pd_curves" not in tables
    assert list(warnings_of(tables)) == [("roll_rates.minimum_moves", "unspecified 0")]


@pytest.mark.parametrize(
    ("last_day", "moves"), [("02-26", 1), ("02-29", 2), ("03-28", 2), ("03-29", 3)]
)
def test_in_a_daily_feed_a_month_counts_once_it_is_over(last_day, moves):
    days = pd.bdate_range("2023-12-01", f"2024-{last_day}")
    rows = {"date": days, "exposure_id": "A", "days_past_due": 0}
    tables = rolled(as_of=days[-1].date(), delinquencies=rows)
    assert tables["roll_rates"]["accounts"].sum() == moves


def test_the_oldest_month_stays_until_a_new_one_arrives():
    rows, settings = history([[0] * 20]), {"roll_rates": {"history_years": 1}}
    for day in (date(2024, 2, 29), date(2024, 3, 29), date(2024, 4, 1)):
        tables = rolled(as_of=day, settings=settings, delinquencies=rows)
        assert tables["roll_rates"]["accounts"].sum() == 11

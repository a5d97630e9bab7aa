"""No look-ahead and same bits, on the demo, so that they hold for every feed and every stage."""

import io
import shutil

import pandas as pd

from lossbook.core.feeds import all_feeds
from lossbook.flows import reproduce
from lossbook.flows.steps import Attempt
from lossbook.tasks.demo import demo_files
from lossbook.tasks.run.journal import Journal
from lossbook.tasks.run.record import fingerprint
from support.projects import MONDAY, TUESDAY, deliver, exposures, job, project, query, run

DAY = "2025-06-25"


def rewritten(folder, change):
    """The demo's last week, with `change` applied to the rows of each file."""
    for name, text in demo_files(1).items():
        if name.startswith("data/exposures") and name < "data/exposures_2025-06-24":
            continue
        if name.startswith("data/"):
            feed = all_feeds()[max((f for f in all_feeds() if name[5:].startswith(f)), key=len)]
            rows = change(pd.read_csv(io.StringIO(text), dtype=str, na_filter=False), feed)
            text = rows.to_csv(index=False) if len(rows) else None
        if text:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
    return folder


def seen_by_the_stages(folder):
    """A stage is given these and the settings, and `reproduce` shows that they fix its bits."""
    attempt = Attempt(job(folder, DAY), Journal())
    attempt.select()
    attempt.validate()
    return attempt.validated.feeds, fingerprint(attempt.selections, attempt.job.configuration)


def test_neither_rows_dated_later_nor_the_order_of_rows_reach_a_stage(tmp_path):
    dropped = []

    def shuffled_up_to_the_day(rows, feed):
        later = rows.get(feed.date, pd.Series("", rows.index)) > DAY
        dropped.extend([feed.name] * bool(later.any()))
        return rows[~later].sample(frac=1, random_state=7)

    whole, its_print = seen_by_the_stages(rewritten(tmp_path / "whole", lambda rows, _: rows))
    cut, other_print = seen_by_the_stages(rewritten(tmp_path / "cut", shuffled_up_to_the_day))
    assert (set(cut), other_print) == (set(whole), its_print)
    for name, rows in whole.items():
        pd.testing.assert_frame_equal(cut[name], rows, check_exact=True)
    assert {"exposures", "ratings", "spreads", "equities", "fx_rates"} <= set(dropped)


def test_a_moved_warehouse_works(tmp_path):
    run(project(tmp_path / "here"), catalog=True)
    there = shutil.move(tmp_path / "here", tmp_path / "thère 'too'")
    totals = "SELECT sum(drawn) FROM published.exposure_risk GROUP BY as_of ORDER BY as_of"
    assert query(there, totals) == [(600,)]
    assert reproduce(there, MONDAY).identical
    deliver(there, exposures=exposures(TUESDAY, (100, 200, 400)))
    run(there, TUESDAY)
    assert query(there, totals) == [(600,), (700,)]

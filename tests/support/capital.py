"""Runs the capital stages on a few loans, each written as one dict with all that belongs to it."""

import pandas as pd

from lossbook.core.feeds import all_feeds
from lossbook.core.tables import all_tables
from lossbook.tasks.book.stages.obligors import guarantor_risk, obligor_risk
from lossbook.tasks.capital.stages.exposures import exposure_risk
from lossbook.tasks.capital.stages.large_exposures import large_exposures
from lossbook.tasks.capital.stages.summary import capital_summary

from .stages import call

TODAY = pd.Timestamp("2024-03-28")
_OF_OBLIGORS = all_feeds()["obligors"].names


def after(years=0, days=0):
    return TODAY + pd.Timedelta(days=round(365 * years) + days)


def asset(collateral_type, value, **more):
    return {"collateral_type": collateral_type, "value": float(value)} | more


def guarantee(guarantor_id, amount, **more):
    return {"guarantor_id": guarantor_id, "amount": float(amount)} | more


def weigh(*loans, others=(), capital=None, settings=None, **tables):
    """Loan n is Ln, of 100 to obligor On with a PD of 1%, unless it says otherwise.

    It may have lists of `collateral` and `guarantees`, and a `provision` with its `stage`.
    """
    rows = [
        {"as_of": TODAY, "exposure_id": f"L{n:03}", "obligor_id": f"O{n:03}", "drawn": 100.0}
        | {"pd": 0.01, "provision": 0.0, "stage": 3 if loan.get("pd") == 1 else 1}
        | loan
        for n, loan in enumerate(loans)
    ]
    parties = {row["obligor_id"]: {k: row[k] for k in _OF_OBLIGORS if k in row} for row in rows}
    tables |= {
        "exposures": rows,
        "obligors": [*parties.values(), *others],
        "fx_rates": [{"date": TODAY, "currency": "EUR", "rate": 1.1}],
        "ecl": _provisions(rows),
    }
    for feed, key in (("collateral", "collateral_id"), ("guarantees", "guarantee_id")):
        tables[feed] = [
            {key: f"{row['exposure_id']}-{n}", "exposure_id": row["exposure_id"]} | item
            for row in rows
            for n, item in enumerate(row.get(feed, []))
        ]
    settings = (settings or {}) | {"capital": capital or {}}
    stages = [obligor_risk, *([guarantor_risk] if tables["guarantees"] else []), exposure_risk]
    if "own_funds" in tables or "limits" in tables:
        stages += [capital_summary, large_exposures]
    written, notes = {}, []
    for stage in stages:
        written |= call(stage, settings=settings, **tables | written)
        notes += [written.pop("fallbacks")] if "fallbacks" in written else []
    return written | {"fallbacks": pd.concat(notes)}


def column(tables, name, table="sa_exposures"):
    return tables[table][name].tolist()


def noted(tables, setting):
    rows = tables["fallbacks"]
    return rows[rows["setting"] == setting].set_index("subject")["effect"].to_dict()


def _provisions(rows):
    blank = {"VARCHAR": "", "BOOLEAN": False}
    unread = {
        c.name: blank.get(c.kind.sql_type, 0) for c in all_tables()["ecl"].columns if not c.optional
    }
    return [
        unread | {"exposure_id": row["exposure_id"], "stage": row["stage"], "ecl": row["provision"]}
        for row in rows
    ]

"""Small `obligor_risk` and `book` tables for the stages that read them."""

import pandas as pd

from lossbook.core.definitions import built_in


def book_tables(obligors, exposures=None):
    """By default each obligor has one exposure, of its `ead` or 100 and its `lgd` or 50%."""
    obligors = _filled(
        obligors,
        defaulted=False,
        exposure_class="corporate",
        pd_source="obligor",
        asset_correlation=0.2,
        correlation_source="obligor",
    )
    if exposures is None:
        exposures = obligors.assign(exposure_id="loan of " + obligors["obligor_id"])
    else:
        exposures = pd.DataFrame(exposures).merge(obligors, on="obligor_id")
    exposures = _filled(exposures, ead=100.0, lgd=0.5, currency="USD", amortisation="bullet")
    exposures = _filled(
        exposures,
        drawn=exposures["ead"],
        expected_loss=exposures["pd"] * exposures["lgd"] * exposures["ead"],
    )
    return {"obligor_risk": obligors, "book": complete("book", exposures)}


def with_derivatives(book, exposure_ids):
    """The same book, with these of its exposures as netting sets."""
    rows = book["book"]
    chosen = rows["exposure_id"].isin(exposure_ids)
    sets = complete("derivative_exposures", rows[chosen].assign(product="netting_set"))
    return book | {"book": rows[~chosen], "derivative_exposures": sets}


def as_published(tables):
    """With `exposure_risk` in place of the book, as the checks of results see it."""
    tables = dict(tables)
    return {"exposure_risk": complete("exposure_risk", tables.pop("book"))} | tables


def complete(table, rows):
    """With a blank in each required column that the test does not read."""
    unread = {
        column.name: {"VARCHAR": "", "BOOLEAN": False, "DATE": "2024-03-28"}.get(
            column.kind.sql_type, 0.0
        )
        for column in built_in().columns(table)
        if not column.optional
    }
    return _filled(rows, **unread)


def _filled(rows, **defaults):
    frame = pd.DataFrame(rows)
    return frame.assign(**{name: value for name, value in defaults.items() if name not in frame})

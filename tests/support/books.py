"""Small `obligor_risk` and `exposure_risk` tables for the stages that read them."""

import pandas as pd

from lossbook.core.columns import Kind
from lossbook.core.tables import all_tables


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
    return {"obligor_risk": obligors, "exposure_risk": _complete("exposure_risk", exposures)}


def with_derivatives(book, exposure_ids):
    """The same book, with these of its exposures as netting sets."""
    rows = book["exposure_risk"]
    chosen = rows["exposure_id"].isin(exposure_ids)
    sets = _complete("derivative_exposures", rows[chosen].assign(product="netting_set"))
    return book | {"exposure_risk": rows[~chosen], "derivative_exposures": sets}


def _complete(table, rows):
    unread = {
        column.name: "" if column.kind.sql_type == "VARCHAR" else 0.0
        for column in all_tables()[table].columns
        if not column.optional and column.kind is not Kind.BOOLEAN
    }
    return _filled(rows, **unread)


def _filled(rows, **defaults):
    frame = pd.DataFrame(rows)
    return frame.assign(**{name: value for name, value in defaults.items() if name not in frame})

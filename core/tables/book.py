"""The book as it is measured."""

from ..columns import Column, Kind
from ..feeds.book import EXPOSURES
from .definition import Table
from .exposures import MEASURED

_DECIDED = (
    *MEASURED,
    Column("annual_sales", Kind.AMOUNT, "The obligor's.", optional=True),
    Column("currency_assumed", Kind.BOOLEAN, "Whether the exposure gives no currency."),
    Column("days_to_maturity", Kind.NUMBER, "Negative once it has passed.", optional=True),
    Column("standard_ccf", Kind.FRACTION, "The conversion factor of the standardised approach."),
    Column("supervisory_lgd", Kind.FRACTION, "The foundation LGD of an unsecured claim."),
    Column("capital_lgd", Kind.FRACTION, "The LGD for capital: a downturn's, if one is estimated."),
    Column("unbiased_lgd", Kind.FRACTION, "The LGD for provisions, which is never a downturn's."),
    Column("unbiased_lgd_source", Kind.KEYWORD, "Where that comes from."),
)

BOOK = Table(
    "book",
    "One row for each exposure, in base currency, with its class, default, PD, LGD and EAD.",
    (*_DECIDED, *(c for c in EXPOSURES.columns if all(c.name != d.name for d in _DECIDED))),
    key=("exposure_id",),
    working=True,
)

"""The European Central Bank's euro reference rates."""

import pandas as pd

from ....core.day_count import years_between
from ..context import Context
from .doubts import KNOWN_UNTIL, doubt, readable

_QUOTED = (
    ("AUD", "1999-01-04", None, 1.16, 2.08),
    ("BGN", "2000-07-19", "2025-12-31", 1.94, 1.97),
    ("BRL", "2008-01-02", None, 2.17, 6.96),
    ("CAD", "1999-01-04", None, 1.21, 1.82),
    ("CHF", "1999-01-04", None, 0.9, 1.69),
    ("CNY", "2005-04-01", None, 6.55, 11.2),
    ("CYP", "1999-01-04", "2007-12-31", 0.57, 0.589),
    ("CZK", "1999-01-04", None, 22.9, 38.6),
    ("DKK", "1999-01-04", None, 7.42, 7.48),
    ("EEK", "1999-01-04", "2010-12-31", 15.6, 15.7),
    ("GBP", "1999-01-04", None, 0.571, 0.979),
    ("HKD", "1999-01-04", None, 6.43, 12.5),
    ("HRK", "2005-04-01", "2022-12-30", 7.1, 7.73),
    ("HUF", "1999-01-04", None, 228, 431),
    ("IDR", "2005-04-01", None, 10_800, 20_100),
    ("ILS", "2011-01-03", None, 3.25, 5.22),
    ("INR", "2009-01-02", None, 56, 111),
    ("ISK", "1999-01-04", "2008-12-09", 68, 305),
    ("ISK", "2018-02-01", None, 121, 166),
    ("JPY", "1999-01-04", None, 89.2, 187),
    ("KRW", "1999-01-04", None, 938, 2_000),
    ("LTL", "1999-01-04", "2014-12-31", 3.3, 4.72),
    ("LVL", "1999-01-04", "2013-12-31", 0.519, 0.71),
    ("MTL", "1999-01-04", "2007-12-31", 0.388, 0.444),
    ("MXN", "2008-01-02", None, 14.7, 27.1),
    ("MYR", "2005-04-01", None, 3.81, 5.19),
    ("NOK", "1999-01-04", None, 7.22, 12.4),
    ("NZD", "1999-01-04", None, 1.38, 2.56),
    ("PHP", "2005-04-01", None, 46.8, 72.7),
    ("PLN", "1999-01-04", None, 3.2, 4.96),
    ("ROL", "1999-01-04", "2005-06-30", 12_900, 41_500),
    ("RON", "2005-07-01", None, 3.11, 5.12),
    ("RUB", "2005-04-01", "2022-03-01", 33.3, 118),
    ("SEK", "1999-01-04", None, 8.05, 12),
    ("SGD", "1999-01-04", None, 1.38, 2.24),
    ("SIT", "1999-01-04", "2006-12-29", 187, 241),
    ("SKK", "1999-01-04", "2008-12-31", 30.1, 47.5),
    ("THB", "2005-04-01", None, 33.2, 53.6),
    ("TRL", "1999-01-04", "2004-12-31", 370_000, 1_920_000),
    ("TRY", "2005-01-03", None, 1.55, 52.4),
    ("USD", "1999-01-01", "2002-12-31", 0.825, 1.18),
    ("USD", "2003-01-01", "2021-12-31", 1.03, 1.6),
    ("USD", "2022-01-01", "2022-12-31", 0.956, 1.15),
    ("USD", "2023-01-01", None, 1.01, 1.2),
    ("ZAR", "1999-01-04", None, 6.07, 21.9),
)
"""Each currency's first and last day, and its lowest and highest units for one euro."""
_MARGIN = 1.05
_YEARLY_DRIFT = 2.0
"""What the margin is multiplied by for each year since the ranges end."""


def check_ecb(_: pd.DataFrame, rows: pd.DataFrame, context: Context) -> None:
    """`rate` is as the file has it. Raises `Unreadable` if the rates are the wrong way up."""
    rows = readable(rows)
    spans = pd.DataFrame(_QUOTED, columns=["currency", "first", "last", "lowest", "highest"])
    spans = spans.astype({"first": "datetime64[s]", "last": "datetime64[s]"})
    quotes = rows.reset_index(names="row").merge(spans, on="currency")
    quotes = quotes[(quotes["date"] >= quotes["first"]) & ~(quotes["date"] > quotes["last"])]
    years = (years_between(KNOWN_UNTIL, quotes["date"])).clip(-1, 10)
    margin = _MARGIN * (_YEARLY_DRIFT ** (years + 1)).where(years > 0, 1)
    fits, inverse_fits = (
        rate.between(quotes["lowest"] / margin, quotes["highest"] * margin)
        for rate in (quotes["rate"], 1 / quotes["rate"])
    )
    inverted = quotes[~fits & inverse_fits]
    if len(inverted) and inverse_fits.all() and inverted["currency"].nunique() > 1:
        first = inverted.iloc[0]
        raise context.unreadable(
            f"{first.currency} is {first.rate:.6g}, so the rates are euros for one unit, where the "
            "ECB gives units for one euro. Deliver its own file; or, if the base currency is EUR, "
            f"remove the layout and {context.setting('wide = true')}.",
            int(first["_line"]) or None,
        )
    doubt(
        quotes.assign(inverse_fits=inverse_fits)[~fits],
        lambda row: (
            f"{row.currency} is {row.rate:,.6g} on {row.date:%Y-%m-%d}, where the ECB's rate has "
            f"been from {row.lowest:,.10g} to {row.highest:,.10g} for one euro. "
            + ("It seems inverted. " if row.inverse_fits else "The columns may have slipped. ")
            + "Download the file again."
        ),
        context,
    )
    unquoted = rows.drop(quotes["row"])
    # The ECB may take up a currency, but none that it has dropped for the euro.
    is_known = (unquoted["date"] <= KNOWN_UNTIL) | unquoted["currency"].isin(spans["currency"])
    doubt(
        unquoted[is_known & ~((unquoted["currency"] == "EUR") & (unquoted["rate"] == 1))],
        lambda row: (
            f"there is a rate for {row.currency} on {row.date:%Y-%m-%d}, when the ECB published "
            "none. The columns may have slipped, or the rates may not be for one euro."
        ),
        context,
    )

"""Curves calibrated to market quotes."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

DISCOUNT_CURVES = Table(
    "discount_curves",
    "One row for each tenor of each currency's riskless curve.",
    (
        Column("currency", Kind.CURRENCY, "The curve's currency."),
        Column("tenor_years", Kind.NUMBER, "Years to payment."),
        Column("zero_rate", Kind.FRACTION, "The rate from today, continuously compounded."),
        Column("forward_rate", Kind.FRACTION, "The constant rate since the tenor before."),
        Column("discount_factor", Kind.NUMBER, "Today's value of one unit paid then."),
    ),
    key=("currency", "tenor_years"),
)

NELSON_SIEGEL_FITS = Table(
    "nelson_siegel_fits",
    "One row for each currency with four tenors or more: a smooth curve through its zero rates.",
    (
        Column("currency", Kind.CURRENCY, "The curve's currency."),
        Column("level", Kind.FRACTION, "The zero rate in the long run."),
        Column("slope", Kind.FRACTION, "The shortest rate less the level."),
        Column("hump", Kind.FRACTION, "The weight of the hump."),
        Column("decay_years", Kind.NUMBER, "The time over which slope and hump fade."),
        Column("rms_error_bp", Kind.BASIS_POINTS, "Root mean square miss of the zero rates."),
        Column("largest_error_bp", Kind.BASIS_POINTS, "The largest miss."),
        Column("used", Kind.BOOLEAN, "Whether discount_curves holds this fit."),
    ),
    key=("currency",),
)

_SOURCE = Column("source", Kind.KEYWORD, "The kind of quote: cds, bond (a spread) or bond_price.")
_SUBJECT = Column(
    "subject",
    Kind.TEXT,
    "An obligor id or a rating. A rating that is also a quoted obligor's id reads rating:A.",
)

HAZARD_CURVES = Table(
    "hazard_curves",
    "One row for each piece of each risk-neutral default curve.",
    (
        _SOURCE,
        _SUBJECT,
        Column("obligor_id", Kind.TEXT, "The subject, if it is an obligor.", optional=True),
        Column("rating", Kind.RATING, "The subject, if it is a rating.", optional=True),
        Column("end_years", Kind.NUMBER, "Where the piece ends. The last one goes on for ever."),
        Column("hazard", Kind.NUMBER, "Defaults a year among survivors, since the piece before."),
        Column("recovery", Kind.FRACTION, "The recovery that the piece's quote assumes."),
    ),
    key=("source", "subject", "end_years"),
)

QUOTE_FITS = Table(
    "quote_fits",
    "One row for each credit spread: what its subject's curve gives for it.",
    (
        _SOURCE,
        _SUBJECT,
        Column("tenor_years", Kind.NUMBER, "The quote's time to maturity."),
        Column("quoted_bp", Kind.BASIS_POINTS, "The spread."),
        Column("repriced_bp", Kind.BASIS_POINTS, "The same from the curve.", optional=True),
        Column("status", Kind.KEYWORD, "matched, floored, or refused with the rest of its curve."),
        Column("problem", Kind.KEYWORD, "Why no hazard matches this quote.", optional=True),
    ),
    key=("source", "subject", "tenor_years"),
    evidence={"_error_bp": "CASE WHEN status = 'matched' THEN abs(repriced_bp - quoted_bp) END"},
)

BOND_FITS = Table(
    "bond_fits",
    "One row for each bond price: what its issuer's curve gives for it.",
    (
        Column("obligor_id", Kind.TEXT, "The issuer."),
        Column("bond_id", Kind.TEXT, "The bond."),
        Column("currency", Kind.CURRENCY, "Its currency."),
        Column("maturity_years", Kind.NUMBER, "Years from the price's date to repayment."),
        Column("price", Kind.NUMBER, "The clean price for 100 of face value."),
        Column("repriced", Kind.NUMBER, "The same from the curve.", optional=True),
        Column(
            "status",
            Kind.KEYWORD,
            "matched; floored; unused, if the curve rests on other bonds; or refused, if there is "
            "no curve to price it on.",
        ),
        Column("problem", Kind.KEYWORD, "Why no hazard matches this price.", optional=True),
    ),
    key=("obligor_id", "bond_id"),
    evidence={"_error_bp": "CASE WHEN status = 'matched' THEN 100 * abs(repriced - price) END"},
)

PROXY_CURVES = Table(
    "proxy_curves",
    "One row for each piece of each grade's risk-neutral curve, for names that have no quote.",
    (
        Column("rating", Kind.RATING, "The grade."),
        Column("end_years", Kind.NUMBER, "Where the piece ends. The last one goes on for ever."),
        Column("hazard", Kind.NUMBER, "Defaults a year among survivors, since the piece before."),
        Column("basis", Kind.KEYWORD, "quoted, peers or interpolated."),
        Column("peers", Kind.INTEGER, "How many curves are behind it."),
        Column(
            "dispersion",
            Kind.NUMBER,
            "Their median distance from it, in the logarithm of five-year cumulative hazard.",
            optional=True,
        ),
    ),
    key=("rating", "end_years"),
)

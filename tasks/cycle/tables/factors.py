"""How the systematic factors move together."""

from ....core.columns import Column, Kind
from ....core.tables.definition import Table

FACTOR_MATRIX = Table(
    "factor_matrix",
    "One row for each ordered pair of factors: the valid matrix that the portfolio models use.",
    (
        Column("factor_a", Kind.TEXT, "A sector or country."),
        Column("factor_b", Kind.TEXT, "Another, or the same."),
        Column("correlation", Kind.FRACTION, "After shrinkage and repair."),
        Column("raw_correlation", Kind.FRACTION, "Before shrinkage and repair."),
        Column("source", Kind.KEYWORD, "supplied, returns, fallback or diagonal."),
        Column("observations", Kind.INTEGER, "Returns behind an estimate.", optional=True),
        Column("lower", Kind.FRACTION, "Of the raw estimate's 95% interval.", optional=True),
        Column("upper", Kind.FRACTION, "Of the raw estimate's 95% interval.", optional=True),
    ),
    key=("factor_a", "factor_b"),
)

FACTOR_MATRIX_FIT = Table(
    "factor_matrix_fit",
    "One row: how far factor_matrix was shrunk and repaired.",
    (
        Column("factors", Kind.INTEGER, "How many factors it has."),
        Column("shrinkage", Kind.FRACTION, "The target's weight in each estimate.", optional=True),
        Column("shrinkage_target", Kind.FRACTION, "The mean estimate.", optional=True),
        Column("smallest_eigenvalue", Kind.NUMBER, "Before repair. Below 0 is invalid."),
        Column("repair_distance", Kind.NUMBER, "The Frobenius norm of the repair."),
        Column("largest_repair", Kind.NUMBER, "The most that the repair moved a correlation."),
    ),
    key=("factors",),
)

"""The table in which every stage owns up to what it assumed."""

from ..columns import Column, Kind
from .definition import Table

FALLBACKS = Table(
    "fallbacks",
    "One row for each fallback, floor or repair that a stage applied to a subject.",
    (
        Column("stage", Kind.TEXT, "The stage that applied it."),
        Column("setting", Kind.TEXT, "The setting that governs it."),
        Column("subject", Kind.TEXT, "The obligor, rating, curve or group of exposures."),
        Column("treatment", Kind.TEXT, "What was done and why, in words."),
        Column(
            "effect",
            Kind.NUMBER,
            "Its size, in the unit that the treatment names.",
            optional=True,
        ),
        Column(
            "warning",
            Kind.BOOLEAN,
            "Whether the run warns of it, in audit.checks.",
            optional=True,
        ),
    ),
    key=("stage", "setting", "subject", "treatment"),
)

"""The tables in which a run accounts for itself. Refused and failed runs have them too."""

from ..columns import Column, Kind
from .definition import Table

_FEED = Column("feed", Kind.TEXT, "The feed.")
_FILE = Column("file", Kind.TEXT, "The file's path from the data folder.")
_FILE_HASH = Column("file_hash", Kind.TEXT, "The SHA-256 of that version of the file.")

STAGES = Table(
    "stages",
    "One row for each step of a run.",
    (
        Column("position", Kind.INTEGER, "Its place in the order of work."),
        Column("stage", Kind.TEXT, "Its name. A portfolio model's stage has the model's name."),
        Column("status", Kind.KEYWORD, "completed, skipped, refused or failed."),
        Column("seconds", Kind.NUMBER, "How long it took."),
        Column("reason", Kind.TEXT, "Why it did not complete.", optional=True),
        Column("reads", Kind.TEXT, "The feeds and tables that it read.", optional=True),
        Column("writes", Kind.TEXT, "The tables that it wrote to.", optional=True),
        Column(
            "reused_from",
            Kind.TEXT,
            "The earlier run that computed its results, from the same inputs, settings and code.",
            optional=True,
        ),
    ),
    key=("position",),
    audit=True,
)

CHECKS = Table(
    "checks",
    "One row for each check of a feed or a result table, passed or not.",
    (
        Column("subject", Kind.TEXT, "The feed or table, or the stage that warns."),
        Column(
            "check_name",
            Kind.TEXT,
            "The check, as quality.severity names it, or the setting behind a stage's warning.",
        ),
        Column("severity", Kind.KEYWORD, "What a failure does: warn, reject or refuse."),
        Column("passed", Kind.BOOLEAN, "Whether it passed."),
        Column("rows_checked", Kind.INTEGER, "Null for a check of the whole.", optional=True),
        Column("rows_failed", Kind.INTEGER, "Null for a check of the whole.", optional=True),
        Column("message", Kind.TEXT, "The first failure: place, value, remedy.", optional=True),
    ),
    key=("subject", "check_name"),
    audit=True,
)

REJECTED_ROWS = Table(
    "rejected_rows",
    "One row for each input row that a run set aside.",
    (
        _FEED,
        _FILE,
        Column("line", Kind.INTEGER, "Null if feed SQL made it of several.", optional=True),
        Column("row_key", Kind.TEXT, "The row's key, as far as it could be read.", optional=True),
        Column("check_name", Kind.TEXT, "The first check that it failed."),
        Column("reason", Kind.TEXT, "Everything that is wrong with it, and the remedy."),
        Column("amount", Kind.AMOUNT, "Drawn and undrawn, in base currency.", optional=True),
        _FILE_HASH,
    ),
    key=("feed", "file", "line", "row_key"),
    audit=True,
)

RECONCILIATION = Table(
    "reconciliation",
    "One row for each feed of a run: rows_in is the sum of the five counts after it, and amount_in "
    "of the three amounts after it.",
    (
        _FEED,
        Column("rows_in", Kind.INTEGER, "The rows that the date selects, and rows_filtered."),
        Column("rows_filtered", Kind.INTEGER, "Left out of those files by feed SQL or a layout."),
        Column("rows_superseded", Kind.INTEGER, "Replaced by a row of a file delivered later."),
        Column("rows_repeated", Kind.INTEGER, "Exact copies of another row, counted once."),
        Column("rows_rejected", Kind.INTEGER, "Set aside; see rejected_rows."),
        Column("rows_used", Kind.INTEGER, "Passed to the models."),
        Column("amount_in", Kind.AMOUNT, "Of the rows selected, in base currency.", optional=True),
        Column("amount_superseded", Kind.AMOUNT, "In base currency.", optional=True),
        Column("amount_rejected", Kind.AMOUNT, "In base currency.", optional=True),
        Column("amount_used", Kind.AMOUNT, "In base currency.", optional=True),
        Column("rows_in_result", Kind.INTEGER, "The rows of exposure_risk.", optional=True),
        Column("amount_in_result", Kind.AMOUNT, "Its drawn and undrawn.", optional=True),
    ),
    key=("feed",),
    audit=True,
    evidence={
        "_rows_lost": "abs(rows_used - rows_in_result)",
        "_amount_gap": "abs(amount_used - amount_in_result) / greatest(amount_used, 1e-300)",
    },
)

INPUT_FILES = Table(
    "input_files",
    "One row for each version of a file from which a run selected rows.",
    (
        _FEED,
        _FILE,
        _FILE_HASH,
        Column("delivery_id", Kind.INTEGER, "Its row in deliveries."),
        Column("row_count", Kind.INTEGER, "The selected rows that it was the first to bring."),
    ),
    key=("feed", "file", "delivery_id"),
    audit=True,
)

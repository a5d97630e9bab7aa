"""The tables of the `audit` schema that are made from the manifests, and not written by a run."""

from ..columns import Column, Kind
from .definition import Table

_USER = Column("user_name", Kind.TEXT, "The account that ran the command.")

# A tuple, so that discovery does not take them for tables of a run.
LEDGER_TABLES = (
    Table(
        "ledger",
        "One row for each entry in the chain of manifests.",
        (
            Column("sequence", Kind.INTEGER, "Its place in the chain."),
            Column("kind", Kind.KEYWORD, "batch, run, approval or explanation."),
            Column("folder", Kind.TEXT, "Where it is in the warehouse."),
            Column("committed_at", Kind.TIMESTAMP, "When it was committed, in UTC."),
            _USER,
            Column("hash", Kind.TEXT, "The SHA-256 of its manifest's content."),
            Column("previous_hash", Kind.TEXT, "That of the entry before; empty for the first."),
        ),
        key=("sequence",),
    ),
    Table(
        "runs",
        "One row for each run, whether it published or not.",
        (
            Column("run_id", Kind.TEXT, "Identifies the run in every table."),
            Column("as_of", Kind.DATE, "The business date."),
            Column("version", Kind.INTEGER, "From 1 for each date and profile.", optional=True),
            Column("profile", Kind.TEXT, "The profile of the settings."),
            Column("status", Kind.KEYWORD, "published, refused or failed."),
            Column("is_current", Kind.BOOLEAN, "Whether it is the latest version of its date."),
            Column("message", Kind.TEXT, "Why it did not publish.", optional=True),
            Column("known_at", Kind.TIMESTAMP, "It used the inputs known by then, in UTC."),
            Column("started_at", Kind.TIMESTAMP, "When it started, in UTC."),
            Column("committed_at", Kind.TIMESTAMP, "When it was published or recorded, in UTC."),
            _USER,
            Column("triggered_by", Kind.KEYWORD, "manual, schedule or backfill."),
            Column("reason", Kind.TEXT, "Why it was run, as its user said.", optional=True),
            Column(
                "changes",
                Kind.TEXT,
                "The feeds, settings and code that differ from the version before.",
                optional=True,
            ),
            Column("result_hash", Kind.TEXT, "Of the content of all its results.", optional=True),
            Column("fingerprint", Kind.TEXT, "Of its inputs' content, its settings and the code."),
            Column("code_version", Kind.TEXT, "The version of Lossbook."),
            Column("code_hash", Kind.TEXT, "Of the source of Lossbook."),
            Column("libraries", Kind.TEXT, "The versions of the libraries, as JSON."),
            Column("settings", Kind.TEXT, "Every setting, the seed too, as JSON."),
            Column("flow_run_id", Kind.TEXT, "Its flow run in Prefect.", optional=True),
            Column("plugins", Kind.TEXT, "The hash of each one's source, as JSON.", optional=True),
        ),
        key=("run_id",),
    ),
    Table(
        "deliveries",
        "One row for each version of each delivered file.",
        (
            Column("delivery_id", Kind.INTEGER, "Identifies it in inputs and input_files."),
            Column("feed", Kind.TEXT, "The feed."),
            Column("profile", Kind.TEXT, "default, or a profile that reads this feed its own way."),
            Column("file", Kind.TEXT, "The file's path from the data folder."),
            Column(
                "file_hash",
                Kind.TEXT,
                "Its SHA-256, and its name under raw/. Null where the file is withdrawn.",
                optional=True,
            ),
            Column("known_at", Kind.TIMESTAMP, "When it was taken in, in UTC."),
            _USER,
            Column("first_date", Kind.DATE, "The earliest date in it.", optional=True),
            Column("last_date", Kind.DATE, "The latest date in it.", optional=True),
            Column("rows_in_file", Kind.INTEGER, "Its rows of data, as the file has them."),
            Column("rows_filtered", Kind.INTEGER, "Those left out by feed SQL or a layout."),
            Column("rows_added", Kind.INTEGER, "New rows. A wide row gives one for each value."),
            Column("rows_unchanged", Kind.INTEGER, "Rows that its name already held."),
            Column("rows_retracted", Kind.INTEGER, "Rows that its name held, and holds no more."),
            Column("notes", Kind.TEXT, "What the reader detected and warned of.", optional=True),
            Column("settings", Kind.TEXT, "The settings that it was read with, as JSON."),
            Column("feed_sql", Kind.TEXT, "The SQL that it was read with.", optional=True),
            Column("reason", Kind.TEXT, "Why it was withdrawn.", optional=True),
        ),
        key=("delivery_id",),
    ),
    Table(
        "approvals",
        "One row for each sign-off of a published version.",
        (
            Column("run_id", Kind.TEXT, "The version."),
            Column("approved_at", Kind.TIMESTAMP, "When it was signed off, in UTC."),
            Column("approved_by", Kind.TEXT, "Who signed it off, as the command was told."),
            _USER,
            Column("reason", Kind.TEXT, "Why."),
            Column("result_hash", Kind.TEXT, "The results that were signed off."),
        ),
        key=("run_id", "approved_at"),
    ),
)

OF_EVERY_RUN = (
    Column("as_of", Kind.DATE, "The business date of the run."),
    Column("run_id", Kind.TEXT, "The run; see audit.runs."),
)

OF_EVERY_INPUT = (
    Column("file", Kind.TEXT, "The file that first brought the row."),
    Column("line", Kind.INTEGER, "Its line in that version of the file.", optional=True),
    Column("file_hash", Kind.TEXT, "The SHA-256 of that version, and its name under raw/."),
    Column("known_at", Kind.TIMESTAMP, "When the row became known, in UTC."),
    Column("retracted_at", Kind.TIMESTAMP, "When it ceased to hold, in UTC.", optional=True),
    Column("problem", Kind.TEXT, "Why the row could not be read.", optional=True),
    Column("profile", Kind.TEXT, "default, or a profile that reads this feed its own way."),
    Column("delivery_id", Kind.INTEGER, "Its row in audit.deliveries."),
)

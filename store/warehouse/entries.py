"""The manifests: of a batch of delivered files, of a run, of an approval and of an explanation.

Warehouses outlive releases. A field may be added here, with a default; none may change its meaning.
"""

import json
import secrets
from datetime import UTC, date, datetime
from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from ...core.feeds.definition import Feed
from ...core.tables.definition import Table
from ..hashing import hash_json

FORMAT = 1
MANIFEST = "manifest.json"
CATCHING_UP = "catching up"
"""The reason of a scheduled run for a date that was missed."""

DateRange = tuple[date, date]


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return secrets.choice("abcdf") + secrets.token_hex(6)[1:]


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class _Entry(_Record):
    id: str = Field(default_factory=new_id)
    user: str

    # The commit fills in the rest.
    format: int = FORMAT
    sequence: int = 0
    previous: str = ""
    committed_at: datetime = Field(default_factory=now)
    files: dict[str, str] = Field(default_factory=dict)
    """The SHA-256 of each file beside the manifest."""
    hash: str = ""


class Delivery(_Record):
    """One version of one file, and how it changed the rows held under that file's name."""

    id: int
    file: str
    source: int
    """Which of the sources that match the file read it."""
    sha256: str | None
    """None if the file was withdrawn."""
    instructions: dict[str, Any] = Field(default_factory=dict)
    instructions_hash: str = ""
    rereads: int | None = None
    """The delivery whose file it reads again, with a later reader, and whose place it takes."""
    dates: DateRange | None = None
    rows_in_file: int = 0
    rows_filtered: int = 0
    rows_added: int = 0
    rows_unchanged: int = 0
    rows_retracted: int = 0
    changed_dates: DateRange | None = None
    """The range of the added and retracted rows, so that a selection can pass over the rest."""
    rows_by_date: dict[date, int] = Field(default_factory=dict)
    """For a snapshot: the net change in the rows of each date."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def stream(self) -> tuple[str, int]:
        return self.file, self.source

    @property
    def arrival(self) -> int:
        """The delivery with which this version of the file first came."""
        return self.rereads or self.id


class Batch(_Entry):
    kind: Literal["batch"] = "batch"
    feed: str
    profile: str
    reason: str | None = None
    deliveries: tuple[Delivery, ...]

    @property
    def folder(self) -> str:
        return f"inputs/{self.feed}/{self.id}"


class Status(StrEnum):
    PUBLISHED = "published"
    REFUSED = "refused"
    FAILED = "failed"


class StoredTable(_Record):
    rows: int
    columns: tuple[str, ...]
    content_hash: str


class UsedFile(_Record):
    file: str
    sha256: str | None
    batch: str
    instructions: dict[str, Any]


class UsedFeed(_Record):
    content_hash: str
    files: tuple[UsedFile, ...]


class Code(_Record):
    version: str
    source_hash: str
    libraries: dict[str, str]


class UsedPlugin(_Record):
    """Enough to show its feeds and tables, and to read the settings, without running its code."""

    name: str
    source_hash: str
    feeds: tuple[Feed, ...]
    tables: tuple[Table, ...]
    sections: tuple[str, ...]
    pd_sources: tuple[str, ...]
    lgd_sources: tuple[str, ...]


class Run(_Entry):
    kind: Literal["run"] = "run"
    as_of: date
    has_date: bool = True
    """False if it stopped before its date was known. `as_of` is then the day on which it ran."""
    profile: str
    status: Status
    version: int | None = None
    message: str | None = None
    trigger: str
    reason: str | None
    flow_run_id: str | None
    started_at: datetime
    known_at: datetime
    known_sequence: int
    """The last entry of the ledger that the run could see."""
    settings: dict[str, Any]
    own_feeds: tuple[str, ...]
    suites: dict[str, str]
    code: Code
    plugins: tuple[UsedPlugin, ...] = ()
    inputs: dict[str, UsedFeed]
    fingerprint: str
    tables: dict[str, StoredTable] = Field(default_factory=dict)
    result_hash: str | None = None

    @property
    def folder(self) -> str:
        return f"runs/as_of={self.as_of}/{self.id}"


class Approval(_Entry):
    kind: Literal["approval"] = "approval"
    run_id: str
    result_hash: str
    approver: str
    reason: str

    @property
    def folder(self) -> str:
        return f"approvals/{self.id}"


class Explanation(_Entry):
    kind: Literal["explanation"] = "explanation"
    from_run_id: str
    to_run_id: str
    code: Code

    @property
    def folder(self) -> str:
        return f"explanations/{self.id}"


Entry = Batch | Run | Approval | Explanation
_ANY_ENTRY: TypeAdapter[Entry] = TypeAdapter(Annotated[Entry, Field(discriminator="kind")])


def seal(entry: Entry) -> bytes:
    """The manifest, with the hash of all its other fields."""
    return _sealed(entry.model_dump(mode="json"))


def unseal(manifest: bytes) -> Entry:
    """Raises ValueError unless the manifest is, byte for byte, as it was sealed."""
    fields = json.loads(manifest)
    if not isinstance(fields, dict) or _sealed(fields) != manifest:
        raise ValueError("the manifest does not match its hash")
    return _ANY_ENTRY.validate_python(fields)


def _sealed(fields: dict[str, Any]) -> bytes:
    content = {name: value for name, value in fields.items() if name != "hash"}
    return json.dumps(content | {"hash": hash_json(content)}, sort_keys=True).encode() + b"\n"

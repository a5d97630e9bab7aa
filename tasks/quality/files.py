"""Checks that the files of a feed have come, and could be read."""

from collections.abc import Iterator
from datetime import date

from ...core.feeds.definition import Feed
from ...core.settings import Settings
from ...core.settings.quality import Severity
from ...store.inputs.selection import Selection
from ...store.inputs.staging import UnreadFile
from .findings import Finding

DERIVATIVES_ALONE = "A book of derivatives alone still needs one row, with nothing drawn."


def file_findings(
    selection: Selection, unread: list[UnreadFile], as_of: date, settings: Settings
) -> Iterator[Finding]:
    feed = selection.feed
    for file in unread:
        if may_matter(file, selection, as_of):
            yield Finding(feed.name, "files_readable", Severity.REFUSE, file.message)
        else:
            message = f"{file.message} It is about other dates than {as_of}."
            yield Finding(feed.name, "other_files_readable", Severity.WARN, message)
    if not selection.rows.empty:
        if not unread:
            yield Finding(feed.name, "files_readable", Severity.REFUSE, None)
    elif not unread and (message := _absence(selection, as_of, settings)):
        yield Finding(feed.name, "present", Severity.REFUSE, message)


def may_matter(file: UnreadFile, selection: Selection, as_of: date) -> bool:
    """Whether a file that could not be read may hold rows that the date would select."""
    feed = selection.feed
    if file.dates is None or selection.rows.empty:
        return True
    first, last = file.dates
    dates = selection.rows[feed.date]
    outdated = feed.series is not None and dates.notna().any() and last < dates.min().date()
    return first <= as_of and not outdated


def _absence(selection: Selection, as_of: date, settings: Settings) -> str | None:
    """A feed that the settings describe must have come at least once: its path may be misspelt."""
    feed = selection.feed
    if selection.held and feed.required:
        return (
            f"{feed.name}: no row is dated on or before {as_of}. Deliver a file for that date, or "
            "choose another date."
        )
    if not selection.held and (feed.required or feed.name in settings.feeds):
        return no_file_message(feed, settings)
    return None


def no_file_message(feed: Feed, settings: Settings) -> str:
    patterns = [
        pattern for source in settings.sources(feed) for pattern in source.patterns(feed.name)
    ]
    message = (
        f"{feed.name}: no file in the data folder has matched {' or '.join(patterns)}. Deliver "
        f"one, or check data_dir, and path under [feeds.{feed.name}]."
    )
    return f"{message} {DERIVATIVES_ALONE}" if feed.name == "exposures" else message

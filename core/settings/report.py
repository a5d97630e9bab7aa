"""Settings for the page that each run leaves."""

from pydantic import Field

from .section import Section


class Report(Section):
    """The page that each run leaves. None of these changes a result."""

    title: str | None = None
    """The name at the top of each page. Unset, that of the project's folder."""
    folder: str = "reports"
    """Where the pages go, relative to the project."""
    explain_up_to: int = Field(default=100_000, ge=0)
    """The most exposures at which a page explains the change by itself. See `lossbook explain`."""

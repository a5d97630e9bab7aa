"""Settings for the schedule and the business calendar."""

from datetime import date
from zoneinfo import ZoneInfo

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, field_validator

from ..errors import suggestion
from .section import Section
from .sources import Texts

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Schedule(Section):
    """When the daily run happens, and which days are business days."""

    cron: str = "0 6 * * 1-5"
    """When runs start, in `timezone`."""
    timezone: str = "UTC"
    """An IANA name, such as `Europe/London`."""
    calendar: Texts = ()
    """Whose holidays to keep: countries (`US`), regions (`GB-ENG`) or markets (`NYSE`, `ECB`)."""
    holidays: tuple[date, ...] = ()
    """More days that are not business days."""
    weekend: Texts = ("sat", "sun")
    """The days of the week that are not business days."""
    lag_days: NonNegativeInt = 1
    """Business days from the business date to the day of its run."""
    wait_minutes: NonNegativeFloat = 60
    """How long a scheduled run waits for late files."""
    wait_for: Texts = ("exposures",)
    """The feeds that must have rows for the business date before it stops waiting."""
    poll_seconds: PositiveFloat = 30
    """How often it looks for them."""
    retries: NonNegativeInt = 2
    """How often a run is tried again after a fault that may pass. Bad data is never retried."""
    retry_seconds: NonNegativeFloat = 60
    """The pause before each of those tries."""
    catch_up_days: NonNegativeInt = 10
    """How many business days back a scheduled run looks for dates that were missed."""
    webhook: str | None = Field(default=None, pattern=r"^(https?://\S+|env:\w+)$")
    """A URL to POST to when a date is not published, or `env:NAME` to read it from there."""

    @field_validator("timezone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError("use an IANA name such as Europe/London or UTC") from None
        return name

    @field_validator("weekend")
    @classmethod
    def _are_weekdays(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        days = tuple(name.lower()[:3] for name in names)
        if unknown := [day for day in days if day not in WEEKDAYS]:
            raise ValueError(suggestion(unknown[0], WEEKDAYS))
        if len(set(days)) == len(WEEKDAYS):
            raise ValueError("leave at least one business day in the week")
        return days

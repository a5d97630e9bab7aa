"""Business days, and the business date that a scheduled time stands for."""

from collections import Counter
from collections.abc import Container, Iterator
from datetime import date, datetime, timedelta
from functools import cache
from statistics import median
from zoneinfo import ZoneInfo

from .errors import SettingsError
from .settings.schedule import WEEKDAYS, Schedule

_DAY = timedelta(days=1)
_SAMPLE_YEARS = range(2024, 2028)
_USUAL_REGIONAL_DAYS = 2
"""A year. Below it, as in the United States, regional days are few and banks work on them."""


class Calendar:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._holidays = [schedule.holidays, *map(_holidays_of, schedule.calendar)]

    def is_business_day(self, day: date) -> bool:
        weekend = WEEKDAYS[day.weekday()] in self._schedule.weekend
        return not weekend and not any(day in holidays for holidays in self._holidays)

    def business_days(self, first: date, last: date) -> list[date]:
        days = (first + n * _DAY for n in range((last - first).days + 1))
        return [day for day in days if self.is_business_day(day)]

    def before(self, day: date, business_days: int) -> date:
        while business_days:
            day -= _DAY
            business_days -= self.is_business_day(day)
        return day

    def business_date(self, scheduled: datetime) -> date:
        """With no lag, a run on a holiday is for the business day before it."""
        run_day = scheduled.astimezone(ZoneInfo(self._schedule.timezone)).date()
        day = self.before(run_day, self._schedule.lag_days)
        return day if self.is_business_day(day) else self.before(day, 1)


def calendar_warnings(schedule: Schedule) -> Iterator[str]:
    """A country's own calendar has only the holidays that all its regions share."""
    for name in schedule.calendar:
        beside = [other for other in schedule.calendar if other != name]
        if not any(other.upper().startswith(f"{name.upper()}-") for other in beside):
            yield from _lacks_regional_days(name, tuple(beside), schedule.weekend)


@cache
def _lacks_regional_days(name: str, beside: tuple[str, ...], weekend: tuple[str, ...]) -> list[str]:
    import holidays

    country, regions = name.upper(), _regions(name.upper())
    if not regions:
        return []
    kept = Calendar(Schedule(calendar=(name, *beside), weekend=weekend))
    lacking: dict[str, list[str]] = {}
    for region in regions:
        days = holidays.country_holidays(country, region, _SAMPLE_YEARS, language="en_US")
        lacking[region] = [days[day] for day in sorted(days) if kept.is_business_day(day)]
    a_year = [len(days) / len(_SAMPLE_YEARS) for days in lacking.values()]
    if not min(a_year) and median(a_year) < _USUAL_REGIONAL_DAYS:
        return []
    commonest = Counter(day for days in lacking.values() for day in days).most_common(2)
    return [
        f'lossbook.toml: schedule.calendar has "{name}", which keeps only nationwide '
        f"holidays. Regional ones, such as {' and '.join(day for day, _ in commonest)}, count "
        f"as business days. Choose from: {', '.join(f'{country}-{r}' for r in regions)}."
    ]


def _regions(country: str) -> list[str]:
    import holidays

    return holidays.list_supported_countries().get(country, [])


def _holidays_of(name: str) -> Container[date]:
    import holidays

    code, _, region = name.upper().partition("-")
    if code in holidays.list_supported_financial():
        return holidays.financial_holidays(code)
    regions = _regions(code) if region else []
    try:
        spelt = next((known for known in regions if known.upper() == region), region)
        return holidays.country_holidays(code, subdiv=spelt or None)
    except NotImplementedError:
        advice = (
            f"Choose from: {', '.join(f'{code}-{known}' for known in regions)}."
            if regions
            else "Give an ISO 3166 code such as US or GB-ENG, or one of "
            f"{', '.join(holidays.list_supported_financial())}."
        )
        raise SettingsError(
            f'lossbook.toml: schedule.calendar has "{name}", which is no country, region or '
            f"market. {advice}"
        ) from None

"""Expected dates are read off the 2024 calendar: Good Friday is 29 March, Easter Monday 1 April."""

import re
from datetime import datetime

import pytest

from lossbook.core.calendar import Calendar, calendar_warnings
from lossbook.core.errors import SettingsError
from lossbook.core.settings.schedule import Schedule


@pytest.mark.parametrize(
    ("schedule", "scheduled", "business_date"),
    [
        ({}, "2024-03-12T06:00Z", "2024-03-11"),
        ({}, "2024-03-11T06:00Z", "2024-03-08"),
        ({"lag_days": 0}, "2024-03-10T06:00Z", "2024-03-08"),
        ({"lag_days": 2}, "2024-03-12T06:00Z", "2024-03-08"),
        ({"timezone": "Asia/Tokyo"}, "2024-03-12T21:00Z", "2024-03-12"),
        ({"timezone": "America/New_York", "lag_days": 0}, "2024-03-13T01:00Z", "2024-03-12"),
        ({"calendar": "GB-ENG"}, "2024-04-02T06:00Z", "2024-03-28"),
        ({"calendar": "NYSE"}, "2024-04-02T06:00Z", "2024-04-01"),
        ({"holidays": ["2024-03-11"]}, "2024-03-12T06:00Z", "2024-03-08"),
        ({"weekend": ["Friday", "sat"]}, "2024-03-10T06:00Z", "2024-03-07"),
    ],
)
def test_the_business_date_comes_from_the_scheduled_time(schedule, scheduled, business_date):
    calendar = Calendar(Schedule(**schedule))
    assert str(calendar.business_date(datetime.fromisoformat(scheduled))) == business_date


def test_an_unknown_calendar_is_refused():
    with pytest.raises(SettingsError, match="Atlantis"):
        Calendar(Schedule(calendar="Atlantis"))


def test_an_unknown_region_is_refused_with_those_there_are():
    with pytest.raises(SettingsError, match="Choose from: GB-ENG, GB-NIR, GB-SCT, GB-WLS"):
        Calendar(Schedule(calendar="GB-LON"))


@pytest.mark.parametrize(
    ("country", "words"),
    [("GB", "Easter Monday.*GB-ENG, GB-NIR"), ("ch", "Good Friday.*CH-ZH"), ("DE", "DE-HE")],
)
def test_a_country_whose_holidays_are_regional_draws_a_warning(country, words):
    (warning,) = calendar_warnings(Schedule(calendar=country))
    assert re.search(words, warning)


@pytest.mark.parametrize("calendar", ["US", "FR", "JP", "ECB", "GB-ENG", ["GB", "GB-SCT"], []])
def test_a_calendar_that_banks_keep_draws_none(calendar):
    assert not list(calendar_warnings(Schedule(calendar=calendar)))

import math
import re
from functools import reduce

import pytest
from pydantic import BaseModel

from lossbook.core.errors import SettingsError
from lossbook.core.project import load_project
from lossbook.core.settings import Settings
from lossbook.core.settings.validation import validated


def load(folder, text, profile="default"):
    (folder / "lossbook.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_project(folder, profile)


def test_an_empty_file_is_valid(tmp_path):
    assert load(tmp_path, "").settings == Settings()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_on_windows_are_read(tmp_path, encoding):
    text = 'base_currency = "EUR"\r\n'.encode(encoding)
    assert load(tmp_path, text).settings.base_currency == "EUR"


def test_a_profile_overrides_only_what_it_names(tmp_path):
    text = "[portfolio]\nseed = 5\nscenarios = 50_000\n[profiles.other]\nportfolio.seed = 6"
    portfolio = load(tmp_path, text, "other").settings.portfolio
    assert (portfolio.seed, portfolio.scenarios) == (6, 50_000)
    with pytest.raises(SettingsError, match="Did you mean other"):
        load(tmp_path, text, "othre")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[portfolio]\nscenario = 5",
            "portfolio.scenario is not a setting. Did you mean scenarios",
        ),
        ("[feeds.exposure]", "names no feed. Did you mean exposures"),
        ('feeds.exposures.columns.drwan = "x"', "Did you mean drawn"),
        ("quality.max_rejected_share = 5", "max_rejected_share is 5: it should be less"),
        ('schedule.timezone = "London"', "use an IANA name"),
        ('obligors.pd_sources = ["my_model"]', 'has "my_model": it should be one of "obligor", '),
        ('obligors.pd_sources = ["rating", "CDS"]', 'has "CDS".*Did you mean cds'),
        ("obligors.pd_sources = []", r"is \[\]: it should be a list of 1 or more"),
        ('obligors.pd_sources = "rating"', "a list in square brackets"),
        ('obligors.asset_correlation = "mle"', '"basel", .*"moments"'),
        ('base_currency = "eur"', "three capital letters"),
        ("sa_ccr.rate_shifts.euro = 0.01", "rate_shifts.euro is wrongly named"),
        ("feeds.ratings.wide.column = 1", "wide.column is not a setting. Did you mean columns"),
        ("base_currency = USD", "is not valid TOML.*line 1"),
    ],
)
def test_a_wrong_setting_is_named_with_its_remedy(tmp_path, text, message):
    with pytest.raises(SettingsError, match=message):
        load(tmp_path, text)


def settings_under(section, path=()):
    for name, field in section.model_fields.items():
        yield (*path, name)
        if isinstance(field.default, BaseModel):
            yield from settings_under(type(field.default), (*path, name))


@pytest.mark.parametrize("value", ["a b", ["a b"], [], -1.5, {"a b": "c"}, math.nan])
def test_no_setting_is_refused_in_pydantics_words(value):
    messages = []
    for path in settings_under(Settings):
        try:
            validated(reduce(lambda inner, key: {key: inner}, reversed(path), value), "")
        except SettingsError as error:
            messages.append(str(error))
    leaks = r"Input should|a valid|[Tt]uple|[Dd]ictionary|instance of|validation|pattern|parse"
    assert messages and not [message for message in messages if re.search(leaks, message)]

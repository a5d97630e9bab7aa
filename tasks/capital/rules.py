"""The capital rules of a project."""

import json
from dataclasses import replace

import pandas as pd

from ...core.rules.schema import Rules
from ...core.rules.versions import load_rules, parameters
from ...core.settings import Settings

RULE_SETTINGS = ("capital.rules", "capital.overrides", "exposures.supervisory_lgd")
"""What `rules_of` reads."""


def rules_of(settings: Settings) -> Rules:
    rules = load_rules(settings.capital.rules, settings.capital.overrides)
    lgds = settings.exposures.supervisory_lgd.model_dump(exclude_none=True)
    return replace(rules, irb=replace(rules.irb, **{f"{k}_lgd": lgd for k, lgd in lgds.items()}))


def rule_rows(settings: Settings) -> pd.DataFrame:
    """Rows of `capital_rules`."""
    version = settings.capital.rules
    used, standard = parameters(rules_of(settings)), parameters(load_rules(version, {}))
    return pd.DataFrame(
        {
            "parameter": name,
            "version": version,
            "value": json.dumps(value),
            "version_value": json.dumps(standard[name]),
            "overridden": value != standard[name],
        }
        for name, value in used.items()
    )

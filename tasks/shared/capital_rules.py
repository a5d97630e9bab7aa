"""The capital rules of a project."""

from dataclasses import replace

from ...core.rules.schema import Rules
from ...core.rules.versions import load_rules
from ...core.settings import Settings

RULE_SETTINGS = ("capital.rules", "capital.overrides", "exposures.supervisory_lgd")
"""What `rules_of` reads."""


def rules_of(settings: Settings) -> Rules:
    rules = load_rules(settings.capital.rules, settings.capital.overrides)
    lgds = settings.exposures.supervisory_lgd.model_dump(exclude_none=True)
    return replace(rules, irb=replace(rules.irb, **{f"{k}_lgd": lgd for k, lgd in lgds.items()}))

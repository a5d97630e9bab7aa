"""The parameters of the capital rules, as a table."""

import json

import pandas as pd

from ...core.rules.versions import load_rules, parameters
from ...core.settings import Settings
from ..shared.capital_rules import rules_of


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

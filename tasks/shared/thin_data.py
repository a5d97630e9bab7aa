"""Naming the estimates that rest on too little data."""

from collections.abc import Mapping
from operator import attrgetter

import pandas as pd

from ...core.settings import Settings
from ...core.wording import counted
from ..engine.stage import fallbacks


def too_few(
    setting: str,
    counts: Mapping[str, float] | pd.Series,
    unit: str,
    settings: Settings,
    outcome: str,
    *,
    warn: bool = True,
) -> tuple[str, pd.DataFrame]:
    """Rows of `fallbacks` for the subjects whose count of `unit` is under the setting's value.

    `outcome` says what becomes of such an estimate, and the remedy. The effect is the count.
    """
    least = attrgetter(setting)(settings)
    thin = {str(subject): count for subject, count in counts.items() if count < least}
    treatments = [
        f"It rests on {counted(count * 10 // 1 / 10, unit)}, and {setting} is {least:g}. {outcome}"
        for count in thin.values()
    ]
    return "fallbacks", fallbacks(setting, thin, treatments, thin.values(), warn=warn)

"""The tables that every calibration to credit quotes publishes."""

import numpy as np
import pandas as pd

from ...core.frames import Frames
from ...core.settings.market import Market
from ...models.curves import HazardBootstrap, Quotes
from ..engine.stage import fallbacks
from ..shared.market_curves import BASIS_POINT
from ..shared.pd_curves import curve_rows

CURVE_TABLES = ("hazard_curves", "pd_curves", "fallbacks")


def quote_tables(
    source: str, quotes: pd.DataFrame, result: HazardBootstrap
) -> tuple[Frames, pd.DataFrame]:
    """The curve tables, and the quotes with what they are `repriced` at, a status and a problem.

    `quotes` has subject, tenor_years, quoted (a fraction) and recovery.
    """
    failed = [failure.position for failure in result.failures]
    repriced = np.full(len(quotes), np.nan)
    repriced[result.fitted] = result.repriced
    problem = np.full(len(quotes), None)
    problem[failed] = [failure.problem.value for failure in result.failures]
    fits = quotes.assign(
        source=source,
        repriced=repriced,
        problem=problem,
        status=np.select([~result.fitted, pd.notna(problem)], ["refused", "floored"], "matched"),
    )
    _, end_years, hazards = result.curves.pieces()
    pieces = fits[result.fitted].sort_values(["subject", "tenor_years"])
    treatments = [
        f"{source}: {failure}" + (" The effect is the miss in bp." if failure.floored else "")
        for failure in result.failures
    ]
    misses = (fits["repriced"] - fits["quoted"]).iloc[failed] / BASIS_POINT
    notes = fallbacks("market.negative_hazard", fits["subject"].iloc[failed], treatments, misses)
    tables = {
        "hazard_curves": pieces.assign(end_years=end_years, hazard=hazards),
        "pd_curves": curve_rows(source, result.subjects.tolist(), result.curves),
        "fallbacks": notes.drop_duplicates(["subject", "treatment"]),
    }
    return tables, fits


def with_recovery(
    source: str, quotes: pd.DataFrame, settings: Market
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The quotes, each with a recovery, and a row of `fallbacks` if any gave none."""
    assumed = int(quotes["recovery"].isna().sum())
    treatment = f"This many quotes give no recovery, and assume {settings.recovery:g}."
    note = fallbacks("market.recovery", [source] if assumed else [], treatment, assumed)
    return quotes.fillna({"recovery": settings.recovery}), note


def as_quotes(rows: pd.DataFrame) -> Quotes:
    return Quotes.of(rows["subject"], rows["tenor_years"], rows["quoted"], rows["recovery"])

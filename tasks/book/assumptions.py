"""What was assumed of exposures that lack a term."""

from collections.abc import Iterator

import pandas as pd

from ...core.settings import Settings
from ...core.wording import counted, treated
from ..engine.stage import fallbacks
from ..shared.segments import segment_of


def assumed_terms(book: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    """Rows of `fallbacks`."""
    terms, days = settings.exposures, book["days_to_maturity"]
    matured = {
        "due_now": "are due at once",
        "past_due": "are past due from that date",
        "default": "count as defaults",
    }[terms.past_maturity]
    cases = (
        (
            "exposures.supervisory_lgd",
            book["lgd_source"].str.startswith("supervisory"),
            "with no LGD",
            "take the supervisory value",
        ),
        (
            "exposures.ccf",
            book["ccf_source"] == "supervisory",
            "with no conversion factor",
            "take the standardised one" if terms.ccf is None else f"take {terms.ccf:g}",
        ),
        (
            "exposures.maturity_years",
            days.isna(),
            "with no maturity",
            f"take {counted(terms.maturity_years, 'year')}",
        ),
        ("exposures.past_maturity", days < 0, "past their maturity", matured),
        (
            "base_currency",
            book["currency_assumed"],
            "with no currency",
            f"are in {settings.base_currency}",
        ),
    )
    for setting, affected, who, what in cases:
        yield fallbacks(
            setting,
            [f"exposures {who}"] if affected.any() else [],
            treated(int(affected.sum()), what),
            book["ead"][affected].sum(),
        )
    yield from _uncalibrated(book, settings)


def _uncalibrated(book: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    """The segments whose exposures asked for an estimate, and found none."""
    for term, sources, by in (
        ("lgd", settings.exposures.lgd_sources, settings.severity.lgd_by),
        ("ccf", settings.exposures.ccf_sources, "product"),
    ):
        if estimates := [at for at, source in enumerate(sources) if source != "exposure"]:
            taken = book[f"{term}_source"]
            passed = book[taken.notna() & ~taken.isin(sources[: estimates[0] + 1])]
            ead = passed["ead"].groupby(segment_of(passed, by)).sum()
            treatment = (
                "It has no usable estimate. The effect is the EAD that takes a later source."
            )
            yield fallbacks(f"exposures.{term}_sources", ead.index, treatment, ead)

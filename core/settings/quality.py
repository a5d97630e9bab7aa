"""Settings for the quality gate."""

from enum import StrEnum

from pydantic import Field, NonNegativeInt

from .section import Fraction, Section
from .sources import Texts


class Severity(StrEnum):
    """What a failed check does."""

    WARN = "warn"
    REJECT = "reject"
    REFUSE = "refuse"


class Quality(Section):
    """How much bad data a run tolerates."""

    max_rejected_share: Fraction = 0.01
    """Of a feed's rows, and of its amounts. Above it the run is refused."""
    max_age_days: dict[str, NonNegativeInt] = Field(default_factory=dict)
    """By feed: how many days its latest rows may be carried forward."""
    max_row_count_change: float = Field(default=0.25, gt=0)
    """The change in the number of exposures since the previous date that counts as a jump."""
    max_amount_change: float = Field(default=0.25, gt=0)
    """The change in their total that counts as a jump."""
    max_quote_change: float = Field(default=0.5, gt=0)
    """The relative change in a spread that counts as a jump."""
    max_fx_change: float = Field(default=0.1, gt=0)
    """The relative change in an exchange rate that counts as a jump."""
    max_rate_change: float = Field(default=0.01, gt=0)
    """The absolute change in an interest rate that counts as a jump."""
    distinct_spellings: Texts = ()
    """The columns, such as `obligor_id`, in which `007` and `7`, or `A` and `a`, are two names."""
    severity: dict[str, dict[str, Severity]] = Field(default_factory=dict)
    """By feed and check: `severity.exposures.row_count_steady = "refuse"`."""
    suites_dir: str = "expectations"
    """The folder with the project's own suites, one `<feed>.yml` for each feed."""

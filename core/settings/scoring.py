"""Settings for PDs from accounts, characteristics and payment behaviour."""

from typing import Annotated

from pydantic import Field, FiniteFloat, PositiveInt

from ..choices.scoring import ZModel
from .section import Section

_Probability = Annotated[float, Field(gt=0, lt=1)]


class Altman(Section):
    """Altman's Z-score."""

    models: tuple[ZModel, ...] = Field(default=tuple(ZModel), min_length=1)
    """Each firm takes the first for which it has the figures."""
    max_age_days: int = Field(default=550, ge=0)
    """A firm whose last accounts are older has no score."""


class Shadow(Section):
    """How Z-scores and distances to default are mapped to the PDs of rated firms."""

    minimum_firms: int = Field(default=25, ge=10)
    """A score that fewer rated firms have gives no PD."""
    tail_share: float = Field(default=0.025, ge=0, le=0.25)
    """At each end, this share of the rated firms' scores is held to the next score inwards."""


class Scorecard(Section):
    """The logistic scorecard."""

    bins: int = Field(default=5, ge=2, le=50)
    """The most ranges into which a numeric characteristic is cut."""
    minimum_bin: int = Field(default=30, ge=1)
    """The fewest cases in a range. Texts with fewer share one bin."""
    minimum_defaults: int = Field(default=20, ge=5)
    """With fewer defaults in the history, or fewer survivors, no scorecard is fitted."""
    defaults_per_characteristic: int = Field(default=10, ge=1)
    """A scorecard with fewer defaults for each characteristic draws a warning."""
    special_codes: dict[str, tuple[FiniteFloat, ...]] = Field(default_factory=dict)
    """By characteristic: the numbers that are codes and not amounts, as in `bureau = [-9999]`."""
    find_special_codes: bool = True
    """Whether codes that are plain to see are found in the characteristics not named there."""
    prior_std: float = Field(default=1.0, gt=0, le=100)
    """The size of effect on the log odds that is expected beforehand. Less shrinks more."""
    default_rate: _Probability | None = None
    """The population's long-run one-year default rate. Unset, the history's."""
    master_scale: dict[str, _Probability] = Field(default_factory=dict)
    """The PD of each grade to which scores map. Unset, those of the transition matrix."""


class RollRates(Section):
    """Roll rates between buckets of days past due."""

    bucket_days: tuple[PositiveInt, ...] = (30, 60)
    """Where buckets end, between 0 and `obligors.default_days_past_due`."""
    history_years: int = Field(default=5, ge=1, le=50)
    """How many years of history, ending with the latest row, are used."""
    minimum_moves: int = Field(default=50, ge=1)
    """A bucket with fewer monthly moves is pooled with later ones. A current one gives no PD."""
    minimum_defaults: int = Field(default=20, ge=1)
    """A product with fewer rolls into default draws a warning."""
    maximum_pd: _Probability = 0.999
    """The most that a performing obligor takes, since a PD of 1 means that it is in default."""


class ScoringSettings(Section):
    altman: Altman = Altman()
    shadow: Shadow = Shadow()
    scorecard: Scorecard = Scorecard()
    roll_rates: RollRates = RollRates()

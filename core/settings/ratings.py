"""Settings for ratings."""

from typing import Annotated

from pydantic import Field

from ..choices.ratings import (
    DEFAULT_SYMBOLS,
    LETTER_GRADES,
    AfterDefault,
    Estimator,
    GeneratorRepair,
    Law,
    LawFitting,
    LowDefaultPds,
    MortalityCohorts,
    NotRatedRemoval,
    Reviews,
    RisingPds,
    SameDay,
    SeveralAgencies,
    UnobservedGrade,
    Withdrawals,
)
from .backtests import Backtests
from .cycle import AssetCorrelation, Cycle
from .section import Section


class Ratings(Section):
    """The rating scale, and how transitions between its grades are estimated."""

    scale: tuple[str, ...] = Field(default=LETTER_GRADES, min_length=2)
    """The grades, best first and default last: letters, notches or the bank's own."""
    aliases: dict[str, str] = Field(default_factory=dict)
    """The grade, or `NR`, that each further symbol stands for, in every feed."""
    default_symbols: tuple[str, ...] = DEFAULT_SYMBOLS
    """The symbols that mean default. One written `Moody's:C` holds for that agency alone."""
    several_agencies: SeveralAgencies = SeveralAgencies.SECOND_BEST
    """Which of an obligor's standing ratings counts. A default at any agency outranks them all."""
    same_day: SameDay = SameDay.WORST
    """Which of one agency's actions on one day counts."""
    withdrawals: Withdrawals = Withdrawals.CENSOR
    """What it means when an obligor's last standing rating is withdrawn."""
    lapse_years: float | None = Field(default=None, ge=0.1, le=100)
    """A rating with no action for this long counts as withdrawn. Unset, it stands for ever."""
    after_default: AfterDefault = AfterDefault.RE_ENTER
    """What a new rating means for an obligor in default."""
    estimator: Estimator = Estimator.DURATION
    """Where the matrix comes from."""
    compare_with: tuple[Estimator, ...] = ()
    """More estimators whose raw matrices are published. A supplied matrix always is."""
    fewest_defaults: int = Field(default=5, ge=1)
    """A history with fewer defaults gives way to a supplied matrix, unless shrunk towards it."""
    minimum_obligor_years: float = Field(default=30, ge=0)
    """A grade whose row rests on fewer, with those of `shrinkage_years`, draws a warning."""
    history_years: int = Field(default=30, ge=1, le=200)
    """How many years of history, ending on the run's date, are used."""
    half_life_years: float | None = Field(default=None, ge=0.25)
    """What happened this long ago weighs half as much as today. Unset, all years weigh alike."""
    reviews: Reviews = Reviews.YEARLY
    """When `em` takes ratings to have been seen: on each anniversary, or on each row's date."""
    confidence: float = Field(default=0.95, ge=0.5, lt=1)
    """The level of the intervals of all that is estimated from ratings and default counts."""
    not_rated: NotRatedRemoval = NotRatedRemoval.PROPORTIONAL
    """Where a supplied matrix's probability of withdrawal goes."""
    unobserved_grade: UnobservedGrade = UnobservedGrade.NEAREST_GRADE
    """What fills the row of a grade that nobody held."""
    generator_repair: GeneratorRepair = GeneratorRepair.WEIGHTED
    """How negative rates are removed from a matrix's logarithm."""
    shrinkage_years: float = Field(default=0, ge=0)
    """How many obligor-years of evidence each row of the supplied matrix counts for."""
    rising_pds: RisingPds = RisingPds.POOL
    """What is done when a better grade has a higher PD than a worse one."""
    low_default_pds: LowDefaultPds = LowDefaultPds.ESTIMATE
    """Whether low-default grades keep their estimate, or rise to their Pluto-Tasche bound."""
    low_default_count: int = Field(default=5, ge=1)
    """The low-default grades run from the best until one has this many defaults."""
    low_default_confidence: float = Field(default=0.75, ge=0.5, lt=1)
    """The level of the Pluto-Tasche bounds."""
    minimum_pd: float = Field(default=0.00001, gt=0, lt=1)
    """The least one-year PD of a grade, such as one that never saw a default."""
    matrix_horizons: tuple[Annotated[float, Field(gt=0, le=100)], ...] = (1, 2, 3, 5, 10)
    """The horizons, in years, at which matrices are published. One year always is."""


class Mortality(Section):
    """Mortality tables, and the parametric laws fitted to the same times to default."""

    cohorts: MortalityCohorts = MortalityCohorts.EVERY_YEAR
    """When a life begins: each year, as in the agencies' static pools, or at the first rating."""
    fewest_obligors: int = Field(default=20, ge=1)
    """A table ends at the last year to which this many obligors were followed."""
    fewest_defaults: int = Field(default=5, ge=0)
    """The curve of a table with fewer defaulted obligors is nowhere below the grade's `rating`."""
    laws: tuple[Law, ...] = tuple(Law)
    """The laws to fit. The exponential one is a yardstick for the others, and has no curve."""
    fitting: LawFitting = LawFitting.MAXIMUM_LIKELIHOOD
    """Whether a law is fitted to the lives themselves or to their mortality table."""


class RatingSettings(Section):
    ratings: Ratings = Ratings()
    mortality: Mortality = Mortality()
    cycle: Cycle = Cycle()
    asset_correlation: AssetCorrelation = AssetCorrelation()
    backtests: Backtests = Backtests()

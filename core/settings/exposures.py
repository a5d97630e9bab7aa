"""Settings for exposures and their regulatory capital."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from ..rules.versions import load_rules
from .section import Fraction, Section

LgdSource = Literal["exposure", "calibrated", "downturn"]


class SupervisoryLgd(Section):
    """The LGD of an exposure that gives none. Unset, the foundation value of the capital rules."""

    senior_corporate: Fraction | None = None
    """Senior claims on corporates that are not financial institutions."""
    senior: Fraction | None = None
    """Senior claims on all other obligors."""
    subordinated: Fraction | None = None
    """Subordinated claims."""


class Exposures(Section):
    """What stands in for a term that an exposure does not give."""

    lgd_sources: tuple[LgdSource, ...] = ("exposure",)
    """What to try, in order, before the supervisory LGD: its own, or one of `lgd_estimates`."""
    ccf_sources: tuple[Literal["exposure", "calibrated"], ...] = ("exposure",)
    """What to try, in order, before `ccf`: its own, or that of `ccf_estimates`."""
    maturity_years: float = Field(default=2.5, gt=0)
    """The maturity of an exposure with no maturity date."""
    ccf: Fraction | None = None
    """The conversion factor of an undrawn amount with none. Unset, the standardised one."""
    past_maturity: Literal["due_now", "past_due", "default"] = "due_now"
    """A balance left after its maturity date is performing and due at once; is past due from that
    date, and so a default after `obligors.default_days_past_due`; or is a default at once."""
    credit_balances: Literal["reject", "nothing_drawn"] = "reject"
    """A negative `drawn`, as on a card in credit, rejects the row, or is 0 and keeps its limit."""
    over_limit: Literal["reject", "nothing_undrawn"] = "reject"
    """A negative `undrawn`, as on a line past its limit, rejects the row, or is 0."""
    counterparty_ead: Literal["sa_ccr", "effective_epe"] = "sa_ccr"
    """A netting set's EAD in the portfolio models. Capital and limits always take SA-CCR's."""
    alpha: float = Field(default=1.4, ge=1, le=5)
    """What effective EPE is multiplied by, to give an EAD."""
    derivative_lgd: Fraction | None = None
    """The LGD of netting sets and of protection sold. Unset, the supervisory senior one."""
    supervisory_lgd: SupervisoryLgd = SupervisoryLgd()


class Severity(Section):
    """How LGDs and conversion factors are estimated from past defaults."""

    lgd_by: Literal["seniority", "product"] = "seniority"
    """What divides defaults, and exposures, into segments with one LGD."""
    minimum_defaults: int = Field(default=20, ge=1)
    """The fewest defaults from which an estimate, or a downturn's, is used."""
    minimum_years: int = Field(default=5, ge=1)
    """An estimate in use draws a warning if its defaults fall in fewer calendar years."""
    discount_rate: float = Field(default=0.05, ge=0, le=1)
    """The yearly rate at which recoveries are discounted, for a default that gives none."""
    maximum_recovery: float = Field(default=2.0, ge=1)
    """A default whose cash flows come to more than this many times its EAD is left out."""
    downturn_years: tuple[int, ...] = ()
    """The calendar years of a downturn. Unset, the fifth of the years with the most defaults."""
    downturn_add_on: Fraction = 0.15
    """What a downturn adds to the LGD of a segment that has too few defaults in one."""
    beta_fit: Literal["moments", "likelihood"] = "moments"
    """How the beta law is fitted. The likelihood allows no LGD of exactly 0 or 1."""
    ccf_cap: float = Field(default=1.0, ge=1)
    """The most that one default's conversion factor counts for."""
    minimum_undrawn_share: Fraction = 0.05
    """A default with less of its limit undrawn a year before gives no conversion factor."""


class Capital(Section):
    """Regulatory capital."""

    rules: str = "basel_iii_2023"
    """The version of the parameters."""
    overrides: dict[str, Any] = Field(default_factory=dict)
    """Parameters that differ in this jurisdiction, by their names in `capital_rules`."""
    approach: Literal["irb", "standardised"] = "irb"
    """Which RWA `capital_summary` holds capital against. Both are always measured."""
    irb_approach: Literal["advanced", "advanced_where_allowed", "foundation"] = "advanced"
    """Whose own LGD, conversion factor and maturity count: all; those the rules allow; retail."""
    sales_per_euro: float = Field(default=1.0, gt=0)
    """Base currency for one euro, for the rules' thresholds on sales and on retail exposures."""
    unknown_sales: Literal["medium", "large"] = "medium"
    """A corporate with no sales is no SME. If `large`, the advanced approach is not allowed."""
    effective_maturity: Literal["schedule", "final"] = "schedule"
    """The mean time of the contractual payments, or the time of the last."""
    payments_per_year: int = Field(default=1, ge=1, le=12)
    """How often that schedule pays."""
    rating_agencies: tuple[str, ...] | None = None
    """Whose `ratings` are external. Unset, all if the scale is the agencies', and else none."""
    unrated_bank_grade: Literal["a", "b", "c"] = "c"
    """The grade of an unrated bank that has no `bank_grade`."""
    home_sovereigns: tuple[str, ...] = ()
    """The obligors whose debts in base currency take the weight of the bank's own sovereign."""
    collateral_approach: Literal["comprehensive", "simple"] = "comprehensive"
    """In standardised RWA, financial collateral lowers the exposure, or lends it its own weight."""
    g_sib: bool = False
    """Whether the bank is globally systemic, and so has a lower limit on others that are."""

    @model_validator(mode="after")
    def _rules_are_valid(self) -> Self:
        load_rules(self.rules, self.overrides)
        return self


class ExposureSettings(Section):
    exposures: Exposures = Exposures()
    severity: Severity = Severity()
    capital: Capital = Capital()

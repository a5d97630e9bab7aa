"""The shape of a set of capital rules. The data files give the values, and their sources."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ..choices.capital import ExposureClass
from .counterparty import BasicCvaRules, SaCcrRules
from .securitisation import SecuritisationRules
from .values import Correlation, Positive, Share, Weight, require_rising, rules


@rules
class Bands:
    edges: tuple[Positive, ...]
    values: tuple[Weight, ...]

    def __post_init__(self) -> None:
        require_rising(self.edges, "edges")
        if len(self.values) != len(self.edges) + 1:
            raise ValueError("give one more value than edges")


@rules
class ByRating:
    aa: Weight
    a: Weight
    bbb: Weight
    bb: Weight
    b: Weight
    below_b: Weight


@rules
class ByBankGrade:
    a: Weight
    b: Weight
    c: Weight


@rules
class ByCollateral:
    """In the order in which collateral is used."""

    financial: Share
    receivables: Share
    real_estate: Share
    other_physical: Share


@rules
class ConversionFactors:
    commitment: Share
    cancellable: Share
    trade_letter_of_credit: Share
    transaction_contingent: Share
    note_issuance: Share
    credit_substitute: Share


@rules
class Standardised:
    sovereign: ByRating
    unrated_sovereign: Weight
    home_sovereign: Weight
    bank: ByRating
    short_term_bank: ByRating
    unrated_bank: ByBankGrade
    short_term_unrated_bank: ByBankGrade
    short_term_months: Annotated[int, Field(ge=0, le=12)]
    corporate: ByRating
    unrated_corporate: Weight
    unrated_sme: Weight
    sme_sales_millions: Positive
    project_construction: Weight
    project_operation: Weight
    object_or_commodity: Weight
    equity: Weight
    subordinated: Weight
    regulatory_retail: Weight
    transactor: Weight
    other_retail: Weight
    retail_limit_millions: Positive
    retail_largest_share: Share
    currency_mismatch_multiplier: Annotated[float, Field(ge=1)]
    currency_mismatch_cap: Weight


@rules
class RealEstate:
    residential: Bands
    residential_income: Bands
    commercial_cap: Weight
    commercial_cap_ltv: Positive
    commercial_income: Bands
    junior_lien_multiplier: Annotated[float, Field(ge=1)]
    loan_splitting: bool
    split_ltv: Share
    split_residential: Weight
    individual: Weight
    other_income: Weight
    land_development: Weight


@rules
class Defaulted:
    by_provisions: Bands
    residential: Weight


@rules
class Mitigation:
    sovereign_aa: Bands
    sovereign_a_to_bbb: Bands
    sovereign_bb: Share
    other_aa: Bands
    other_a_to_bbb: Bands
    cash: Share
    gold: Share
    main_index_equity: Share
    other_listed_equity: Share
    currency_mismatch: Share
    haircut_days: Annotated[int, Field(ge=1)]
    holding_days: Annotated[int, Field(ge=1)]
    receivables: Share
    real_estate: Share
    other_physical: Share
    mismatch_original_years: Positive
    mismatch_residual_years: Share
    mismatch_horizon_years: Annotated[float, Field(gt=1)]
    simple_floor: Weight
    without_restructuring: Share


@rules
class CorrelationCurve:
    """An asset correlation that falls from `highest` at a PD of 0 to `lowest` at a PD of 1."""

    lowest: Correlation
    highest: Correlation
    decay: Positive


@rules
class IrbParameters:
    """The constants of the IRB formulas.

    The defaults let the formulas be called with no rules at hand, and are those of
    `basel_iii_2023`, which has no 1.06 scalar. A run takes its values from its rules.
    """

    confidence: Annotated[float, Field(gt=0.5, lt=1)] = 0.999
    capital_ratio: Annotated[float, Field(gt=0, le=1)] = 0.08

    pd_floor: Correlation = 0.0005
    revolving_pd_floor: Correlation = 0.001
    sovereign_pd_floor: Correlation = 0.0

    wholesale_correlation: CorrelationCurve = CorrelationCurve(0.12, 0.24, 50)
    other_retail_correlation: CorrelationCurve = CorrelationCurve(0.03, 0.16, 35)
    mortgage_correlation: Correlation = 0.15
    revolving_correlation: Correlation = 0.04
    financial_multiplier: Positive = 1.25
    sme_correlation_relief: Correlation = 0.04
    sme_sales_millions: tuple[Positive, Positive] = (5, 50)

    maturity_bounds_years: tuple[Positive, Positive] = (1, 5)
    standard_maturity_years: Positive = 2.5
    maturity_slope_terms: tuple[float, float] = (0.11852, 0.05478)
    # The maturity adjustment has a pole at a PD of 2.927e-6, which only sovereigns can reach.
    # Holding it constant below this PD keeps capital rising with PD at every maturity.
    maturity_slope_lowest_pd: Annotated[float, Field(gt=0, lt=1)] = 1e-5

    senior_corporate_lgd: Share = 0.40
    senior_lgd: Share = 0.45
    subordinated_lgd: Share = 0.75

    foundation_measures_maturity: bool = False

    def __post_init__(self) -> None:
        require_rising(self.sme_sales_millions, "sme_sales_millions")
        require_rising(self.maturity_bounds_years, "maturity_bounds_years")


@rules
class IrbInputs:
    foundation_classes: tuple[ExposureClass, ...]
    foundation_sales_millions: Positive
    secured_lgd: ByCollateral
    secured_lgd_floor: ByCollateral
    corporate_lgd_floor: Share
    mortgage_lgd_floor: Share
    revolving_lgd_floor: Share
    other_retail_lgd_floor: Share
    ccf_floor_share: Share


@rules
class OutputFloor:
    starts: Annotated[tuple[date, ...], Field(min_length=1)]
    shares: tuple[Share, ...]
    transitional_cap_applies: bool
    transitional_cap: Share

    def __post_init__(self) -> None:
        require_rising(self.starts, "starts")
        if len(self.shares) != len(self.starts):
            raise ValueError("give one share for each of starts")


@rules
class ProvisionRules:
    specific_stages: tuple[Literal[1, 2, 3], ...]
    defaulted_excess_offsets: bool
    irb_tier2_cap: Share
    standardised_tier2_cap: Share


@rules
class MinimumRatios:
    cet1: Share
    tier1: Share
    total: Share
    conservation_buffer: Share


@rules
class LargeExposureRules:
    threshold: Share
    limit: Share
    g_sib_limit: Share
    ccf_floor: Share


@rules
class Rules:
    conversion_factors: ConversionFactors
    standardised: Standardised
    real_estate: RealEstate
    defaulted: Defaulted
    mitigation: Mitigation
    irb: IrbParameters
    irb_inputs: IrbInputs
    output_floor: OutputFloor
    provisions: ProvisionRules
    minimum_ratios: MinimumRatios
    large_exposures: LargeExposureRules
    sa_ccr: SaCcrRules
    cva: BasicCvaRules
    securitisation: SecuritisationRules

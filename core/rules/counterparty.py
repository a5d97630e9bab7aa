"""The shape of the rules for derivatives: SA-CCR, and the basic approach to CVA risk."""

from typing import Annotated

from pydantic import Field

from .values import Correlation, Count, Positive, Share, require_rising, rules


@rules
class Subclass:
    factor: Share
    correlation: Share
    volatility: Positive


@rules
class Subclasses:
    interest_rate: Subclass
    fx: Subclass
    credit_aaa: Subclass
    credit_aa: Subclass
    credit_a: Subclass
    credit_bbb: Subclass
    credit_bb: Subclass
    credit_b: Subclass
    credit_ccc: Subclass
    investment_grade_index: Subclass
    speculative_index: Subclass
    equity: Subclass
    equity_index: Subclass
    electricity: Subclass
    energy: Subclass
    metals: Subclass
    agriculture: Subclass
    other_commodity: Subclass


@rules
class SaCcrRules:
    alpha: Positive
    multiplier_floor: Annotated[float, Field(gt=0, lt=1)]
    duration_rate: Positive
    business_days_a_year: Count
    shortest_days: Count
    tranche_delta_slope: Positive
    margin_period_days: Count
    large_set_margin_period_days: Count
    large_set_trades: Count
    margined_scale: Positive
    bucket_edges_years: tuple[Positive, Positive]
    adjacent_bucket_correlation: Share
    distant_bucket_correlation: Share
    subclasses: Subclasses

    def __post_init__(self) -> None:
        require_rising(self.bucket_edges_years, "bucket_edges_years")
        if 2 * self.adjacent_bucket_correlation**2 > 1 + self.distant_bucket_correlation:
            raise ValueError("no three buckets can have these correlations")


@rules
class BySector:
    sovereign: Share
    local_government: Share
    financial: Share
    basic_materials: Share
    consumer: Share
    technology: Share
    health_and_utilities: Share
    other: Share


@rules
class HedgeCorrelations:
    same_name: Share
    same_group: Share
    same_sector_and_region: Share


@rules
class BasicCvaRules:
    discount_scalar: Positive
    correlation: Correlation
    alpha: Positive
    discount_rate: Positive
    shortest_maturity_years: Annotated[float, Field(ge=0)]
    investment_grade: BySector
    high_yield: BySector
    unhedged_share: Share
    index_scalar: Share
    hedge_correlations: HedgeCorrelations

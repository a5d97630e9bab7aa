"""The shape of the rules for securitisations. Junior is any tranche but the senior."""

from .values import Positive, Share, Weight, require_rising, rules

RatedWeights = tuple[Weight, Weight, Weight, Weight]
PTerms = tuple[float, float, float, float, float]


@rules
class LongTermWeights:
    aaa: RatedWeights
    aa_plus: RatedWeights
    aa: RatedWeights
    aa_minus: RatedWeights
    a_plus: RatedWeights
    a: RatedWeights
    a_minus: RatedWeights
    bbb_plus: RatedWeights
    bbb: RatedWeights
    bbb_minus: RatedWeights
    bb_plus: RatedWeights
    bb: RatedWeights
    bb_minus: RatedWeights
    b_plus: RatedWeights
    b: RatedWeights
    b_minus: RatedWeights
    ccc: RatedWeights
    below_ccc: RatedWeights


@rules
class ShortTermWeights:
    a1: Weight
    a2: Weight
    a3: Weight
    other: Weight


@rules
class Treatment:
    """What differs for a securitisation that is simple, transparent and comparable."""

    sa_p: Positive
    irba_p_scalar: Positive
    senior_floor: Weight
    junior_floor: Weight
    junior_at_least_senior: bool
    short_term: ShortTermWeights
    long_term: LongTermWeights


@rules
class PTable:
    senior_granular: PTerms
    senior_concentrated: PTerms
    senior_retail: PTerms
    junior_granular: PTerms
    junior_concentrated: PTerms
    junior_retail: PTerms


@rules
class SecuritisationRules:
    maturity_bounds_years: tuple[Positive, Positive]
    legal_maturity_share: Share
    least_irb_share: Share
    delinquent_capital: Share
    largest_unknown_share: Share
    resecuritisation_p: Positive
    resecuritisation_floor: Weight
    largest_thickness_relief: Share
    least_p: Positive
    granular_number: Positive
    non_performing_share: Share
    non_performing_floor: Weight
    p_terms: PTable
    ordinary: Treatment
    stc: Treatment

    def __post_init__(self) -> None:
        require_rising(self.maturity_bounds_years, "maturity_bounds_years")

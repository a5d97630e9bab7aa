"""The three stages of IFRS 9, and the loss that each provides for."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from ...core.choices.provisions import StageReason, Standard
from ..arrays import Bools, Floats, Ints
from ..checks import as_choice
from .hazards import hazard_of


@dataclass(frozen=True)
class StagingRules:
    """As the settings of the same names."""

    pd_ratio: float = 2.0
    pd_rise: float = 0.0
    days_past_due: int = 30
    default_days_past_due: int = 90
    low_risk_pd: float = 0.003
    unknown_origination_stage: int = 2


@dataclass(frozen=True, eq=False)
class StagingIndicators:
    """What staging looks at, one entry a loan. The three PDs may also be (paths, loans).

    `origination_lifetime_pd` is what was expected then for the life that now remains, given
    survival until today. NaN is unknown.
    """

    defaulted: Bools
    days_past_due: Floats
    watch_list: Bools
    impaired_at_origination: Bools
    life_years: Floats
    one_year_pd: Floats
    lifetime_pd: Floats
    origination_lifetime_pd: Floats


def hazard_ratio(pd: Floats, origination_pd: Floats) -> Floats:
    """The ratio of the default rates behind two PDs, which unlike theirs does not shrink to 1."""
    return hazard_of(pd) / np.maximum(hazard_of(origination_pd), 1e-300)


def assign_stages(signs: StagingIndicators, rules: StagingRules) -> tuple[Ints, Ints]:
    """Each loan's stage, and the position of its reason in `StageReason`."""
    now, then = hazard_of(signs.lifetime_pd), hazard_of(signs.origination_lifetime_pd)
    unknown = np.isnan(then)
    risen = now / np.maximum(then, 1e-300) > rules.pd_ratio
    risen &= now - then > rules.pd_rise * signs.life_years
    exempt = (signs.one_year_pd < rules.low_risk_pd) & (risen | unknown)
    cases = {
        StageReason.PAST_DUE_DEFAULT: (3, signs.days_past_due > rules.default_days_past_due),
        StageReason.OBLIGOR_IN_DEFAULT: (3, signs.defaulted),
        StageReason.PAST_DUE: (2, signs.days_past_due > rules.days_past_due),
        StageReason.WATCH_LIST: (2, signs.watch_list),
        StageReason.IMPAIRED_AT_ORIGINATION: (2, signs.impaired_at_origination),
        StageReason.LOW_RISK: (1, exempt),
        StageReason.PD_INCREASE: (2, risen),
        StageReason.ORIGINATION_UNKNOWN: (rules.unknown_origination_stage, unknown),
        StageReason.NO_SIGNIFICANT_INCREASE: (1, True),
    }
    stages, holds = zip(*(cases[reason] for reason in StageReason), strict=True)
    # The first that holds. On bytes this is many times faster than np.select.
    last = len(holds) - 1
    reason = last - reduce(np.maximum, (hold * np.int8(last - n) for n, hold in enumerate(holds)))
    reason = reason.astype(np.int64)
    return np.array(stages)[reason], reason


def allowance(
    stage: Ints, twelve_months: Floats, lifetime: Floats, standard: Standard | str
) -> Floats:
    """The loss that is provided for. Arguments broadcast against each other."""
    standard = as_choice(standard, Standard, "standard")
    return np.where((stage == 1) & (standard == Standard.IFRS9), twelve_months, lifetime)

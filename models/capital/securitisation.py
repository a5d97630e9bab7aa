"""The three approaches to a tranche's risk weight, before floors and caps (CRE40 to CRE44)."""

from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core.rules.securitisation import SecuritisationRules, Treatment
from ..arrays import Bools, Floats, Ints
from .lookups import UNRATED

HIGHEST_WEIGHT = 12.5


@dataclass(frozen=True)
class Tranches:
    """One entry for each. `maturity_years` is within the rules' bounds."""

    attachment: Floats
    detachment: Floats
    senior: Bools
    stc: Bools
    maturity_years: Floats

    def pick(self, rules: SecuritisationRules, value: Callable[[Treatment], ArrayLike]) -> Floats:
        """Each one's value under its own treatment, ordinary or STC."""
        return np.where(self.stc, value(rules.stc), value(rules.ordinary))


def legal_to_tranche_maturity(legal_years: Floats, rules: SecuritisationRules) -> Floats:
    return 1 + rules.legal_maturity_share * (legal_years - 1)


def supervisory_formula(
    attachment: Floats, detachment: Floats, pool_capital: Floats, p: Floats
) -> Floats:
    """The mean over the tranche of a weight that is 1250% up to the pool's capital, then decays.

    That one mean is all three cases of CRE44.24, and has no pole where they meet.
    """
    scale = np.maximum(p * pool_capital, 1e-300)
    lower, upper = (np.maximum(point - pool_capital, 0) for point in (attachment, detachment))
    below = np.clip(pool_capital, attachment, detachment) - attachment
    above = -scale * np.exp(-lower / scale) * np.expm1((lower - upper) / scale)
    return HIGHEST_WEIGHT * np.minimum((below + above) / (detachment - attachment), 1)


def irba_p(
    tranches: Tranches,
    k_irb: Floats,
    lgd: Floats,
    effective_number: Floats,
    retail: Bools,
    rules: SecuritisationRules,
) -> Floats:
    """From the IRB part of a pool alone. A retail pool needs no `effective_number`."""
    kind = np.where(retail, 2, effective_number < rules.granular_number)
    a, b, c, d, e = np.array(astuple(rules.p_terms))[np.where(tranches.senior, kind, 3 + kind)].T
    granularity = np.where(b == 0, 0, b / effective_number)
    p = a + granularity + c * k_irb + d * lgd + e * tranches.maturity_years
    return np.maximum(tranches.pick(rules, lambda terms: terms.irba_p_scalar) * p, rules.least_p)


def delinquency_adjusted(
    k_sa: Floats, delinquent_share: Floats, unknown_share: Floats, rules: SecuritisationRules
) -> Floats:
    """K_A. Loans of unknown status are taken as lost; NaN if there are too many for SEC-SA."""
    known = (1 - delinquent_share) * k_sa + delinquent_share * rules.delinquent_capital
    capital = (1 - unknown_share) * known + unknown_share
    return np.where(unknown_share > rules.largest_unknown_share, np.nan, capital)


def long_term_weight(tranches: Tranches, notch: Ints, rules: SecuritisationRules) -> Floats:
    """`notch` is a row of the rules' table, from 0 for AAA. NaN for the unrated."""
    shortest, longest = rules.maturity_bounds_years
    along = (tranches.maturity_years - shortest) / (longest - shortest)
    relief = np.minimum(tranches.detachment - tranches.attachment, rules.largest_thickness_relief)

    def weight(terms: Treatment) -> Floats:
        table = np.array(astuple(terms.long_term))[notch].T
        senior, thin = table[::2] + along * (table[1::2] - table[::2])
        junior = np.maximum(thin * (1 - relief), senior if terms.junior_at_least_senior else 0)
        return np.where(tranches.senior, senior, junior)

    return np.where(notch == UNRATED, np.nan, tranches.pick(rules, weight))


def short_term_weight(tranches: Tranches, step: Ints, rules: SecuritisationRules) -> Floats:
    """`step` is 0 for A-1, up to 3 for whatever is below A-3. NaN for the unrated."""
    weight = tranches.pick(rules, lambda terms: np.array(astuple(terms.short_term))[step])
    return np.where(step == UNRATED, np.nan, weight)


def weight_floor(tranches: Tranches, rules: SecuritisationRules) -> Floats:
    return tranches.pick(
        rules, lambda terms: np.where(tranches.senior, terms.senior_floor, terms.junior_floor)
    )

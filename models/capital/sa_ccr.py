"""The formulas of the standardised approach for counterparty credit risk (CRE52)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...core.rules.counterparty import SaCcrRules
from ..arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Exposure:
    """One entry for each netting set."""

    replacement_cost: Floats
    addon: Floats
    multiplier: Floats
    pfe: Floats
    ead: Floats


def shortest_years(rules: SaCcrRules) -> float:
    return rules.shortest_days / rules.business_days_a_year


def supervisory_duration(start_years: Floats, end_years: Floats, rules: SaCcrRules) -> Floats:
    """What turns the notional of a rate or credit trade into its adjusted notional."""
    rate = rules.duration_rate
    duration = (np.exp(-rate * start_years) - np.exp(-rate * end_years)) / rate
    return np.maximum(duration, shortest_years(rules))


def option_delta(
    call: Bools, price: Floats, strike: Floats, years: Floats, volatility: Floats
) -> Floats:
    """Black's delta of a bought option. Price and strike are positive, after any shift."""
    deviation, side = volatility * np.sqrt(years), np.where(call, 1, -1)
    return side * ndtr(side * (np.log(price / strike) / deviation + deviation / 2))


def tranche_delta(attachment: Floats, detachment: Floats, rules: SaCcrRules) -> Floats:
    """Of bought protection. It is 1 for the tranche that is the whole basket."""
    slope = rules.tranche_delta_slope
    return (1 + slope) / ((1 + slope * attachment) * (1 + slope * detachment))


def least_margin_period(trades: Ints, remargin_days: Floats, rules: SaCcrRules) -> Floats:
    """The floor on a netting set's margin period of risk, in business days."""
    large = trades > rules.large_set_trades
    daily = np.where(large, rules.large_set_margin_period_days, rules.margin_period_days)
    return daily + remargin_days - 1


def unmargined_maturity_factor(maturity_years: Floats, rules: SaCcrRules) -> Floats:
    return np.sqrt(np.clip(maturity_years, shortest_years(rules), 1))


def margined_maturity_factor(margin_period_days: Floats, rules: SaCcrRules) -> Floats:
    return rules.margined_scale * np.sqrt(margin_period_days / rules.business_days_a_year)


def maturity_bucket(end_years: Floats, rules: SaCcrRules) -> Ints:
    """0, 1 or 2."""
    short, long = rules.bucket_edges_years
    return (end_years >= short).astype(np.int64) + (end_years > long)


def rate_addons(hedging_set: Ints, bucket: Ints, addon: Floats, rules: SaCcrRules) -> Floats:
    """For each hedging set, numbered from 0, from the signed add-ons of its maturity buckets."""
    near, far = rules.adjacent_bucket_correlation, rules.distant_bucket_correlation
    sums = np.zeros((3, hedging_set.max(initial=-1) + 1))
    np.add.at(sums, (bucket, hedging_set), addon)
    short, middle, long = sums
    variance = (sums**2).sum(axis=0) + 2 * near * middle * (short + long) + 2 * far * short * long
    return np.sqrt(np.maximum(variance, 0))


def one_factor_addons(hedging_set: Ints, addon: Floats, correlation: Floats) -> Floats:
    """For each hedging set, numbered from 0, from the signed add-ons of its distinct names."""
    systematic = np.bincount(hedging_set, correlation * addon)
    return np.sqrt(systematic**2 + np.bincount(hedging_set, (1 - correlation**2) * addon**2))


def exposure_at_default(
    uncovered: Floats, uncalled: Floats | float, addon: Floats, rules: SaCcrRules
) -> Exposure:
    """`uncovered` is value less collateral.

    `uncalled` is the most that can be owed with no call for margin: the threshold and the minimum
    transfer, less independent collateral. It is 0 for an unmargined set.
    """
    floor, surplus = rules.multiplier_floor, np.minimum(uncovered, 0)
    exponent = np.where(surplus < 0, -np.inf, 0)
    np.divide(surplus, 2 * (1 - floor) * addon, out=exponent, where=addon > 0)
    multiplier = np.minimum(floor + (1 - floor) * np.exp(exponent), 1)
    cost, pfe = np.maximum(np.maximum(uncovered, uncalled), 0), multiplier * addon
    return Exposure(cost, addon, multiplier, pfe, rules.alpha * (cost + pfe))

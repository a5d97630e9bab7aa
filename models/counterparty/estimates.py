"""Simulated figures with their standard errors. Samples lie along the last axis."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats

_Z_95 = ndtri(0.975)


class Estimate(NamedTuple):
    value: Floats
    std_error: Floats


def mean_of(samples: Floats) -> Estimate:
    count = samples.shape[-1]
    # Measured from the first, samples that are all the same have no error, even of rounding.
    gaps = samples - samples[..., :1]
    mean = gaps.mean(axis=-1)
    squares = np.einsum("...i,...i->...", gaps, gaps) / count - mean**2
    return Estimate(samples[..., 0] + mean, np.sqrt(np.maximum(squares, 0) / (count - 1)))


def quantile_of(samples: Floats, level: float) -> Estimate:
    """The least sample at or below which `level` of them lie.

    The error is from the order statistics that bound it with 95% confidence (Woodruff, 1952).
    """
    count = samples.shape[-1]
    arm = _Z_95 * np.sqrt(count * level * (1 - level))
    ranks = np.ceil(np.round(count * level + np.array([-arm, 0, arm]), 6)).astype(np.int64)
    low, middle, high = np.moveaxis(np.sort(samples)[..., ranks.clip(1, count) - 1], -1, 0)
    return Estimate(middle, (high - low) / (2 * _Z_95))


def running_maximum(profile: Estimate) -> Estimate:
    """The largest figure so far along the last axis, with that figure's error."""
    highest = np.maximum.accumulate(profile.value, axis=-1)
    dates = np.arange(highest.shape[-1])
    at = np.maximum.accumulate(np.where(profile.value == highest, dates, 0), axis=-1)
    return Estimate(highest, np.take_along_axis(profile.std_error, at, axis=-1))

"""Rates and exchange rates on paths, under the base currency's risk-neutral measure."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.day_count import DAYS_A_YEAR
from ...core.errors import ModelError
from ...core.progress import counting
from ..arrays import Floats, Ints
from ..checks import require
from .hull_white import HullWhite

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
# A share of a variance that is smaller than this is rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Currency:
    code: str
    rates: HullWhite
    fx_rate: float = 1.0
    """Base currency for one unit, today."""
    fx_volatility: float = 0.0


@dataclass(frozen=True, eq=False)
class Economy:
    """The base currency comes first, with no FX volatility.

    `correlations` is between the Brownian motions: each currency's rate and then its FX rate.
    """

    currencies: Sequence[Currency]
    correlations: Floats

    def __post_init__(self) -> None:
        base = self.currencies[0]
        require(base.fx_volatility == 0, base.fx_volatility, "The base's FX volatility", "0")
        if (least := np.linalg.eigvalsh(self.correlations)[0]) < -_ROUNDING:
            raise ModelError(
                "No rates and exchange rates can have these correlations: their matrix has an "
                f"eigenvalue of {least:.3g}."
            )

    def quanto_drift(self, currency: int, years: Floats) -> Floats:
        """The mean of a currency's `x`, which is 0 under that currency's own measure."""
        own, correlation = self.currencies[currency], self.correlations[2 * currency]
        covariance = correlation[2 * currency + 1] * own.rates.volatility * own.fx_volatility
        return -covariance * own.rates.duration(years)

    def covariances(self, years: Floats) -> Floats:
        """(steps, states, states), of the shocks over steps of these lengths.

        A currency has two states: `x`, and the random part of the log of its bank account's
        reciprocal in base currency, which is its FX shock less the integral of `x`.
        """
        ago = years[:, None] * (1 + _NODES) / 2
        states = len(self.correlations)
        kernels = np.zeros((len(years), len(_NODES), states, states))
        for at, currency in zip(range(0, states, 2), self.currencies, strict=True):
            rates = currency.rates
            kernels[..., at, at] = rates.volatility * rates.decay(ago)
            kernels[..., at + 1, at] = -rates.volatility * rates.duration(ago)
            kernels[..., at + 1, at + 1] = currency.fx_volatility
        rates_of_covariance = kernels @ self.correlations @ kernels.swapaxes(-1, -2)
        return np.einsum("s,n,snij->sij", years / 2, _WEIGHTS, rates_of_covariance)


@dataclass(frozen=True, eq=False)
class Paths:
    """Arrays are (dates, paths), by position of the currency in the economy."""

    economy: Economy
    days: Ints
    states: dict[int, Floats]
    """Each currency's `x`."""
    log_fx: dict[int, Floats]
    discounts: Floats
    """The reciprocal of the base currency's bank account."""


def simulate_paths(
    economy: Economy, days: Ints, count: int, seed: int, wanted: Sequence[int] | None = None
) -> Paths:
    """Exact steps between `days`, which rise from 0, for the `wanted` currencies and the base.

    Draws are keyed by currency and day, and a currency is driven by those before it alone. So its
    paths depend neither on which others are wanted nor on how far the days go on.
    """
    kept = sorted({0, *(range(len(economy.currencies)) if wanted is None else wanted)})
    drawn = economy.currencies[: kept[-1] + 1]
    drivers = slice(2 * len(drawn))
    economy = Economy(drawn, economy.correlations[drivers, drivers])
    pairs = np.array([(2 * currency, 2 * currency + 1) for currency in kept])
    years, steps = days / DAYS_A_YEAR, np.diff(days) / DAYS_A_YEAR
    states = np.zeros((len(kept), 2, len(days), count))
    models = [drawn[currency].rates for currency in kept]
    variances = np.zeros((len(kept), len(days)))
    covariance = np.zeros((len(kept), 2, 2))
    for date, step in enumerate(counting(steps, "steps of the paths"), start=1):
        shock = economy.covariances(step[None])[0]
        normals = np.vstack([_normals(seed, each.code, days[date], count) for each in drawn])
        shocks = (_triangular_root(shock)[pairs.ravel()] @ normals).reshape(len(kept), 2, count)
        carry = np.array([[[m.decay(step), 0], [-m.duration(step), 1]] for m in models])
        states[:, :, date] = carry @ states[:, :, date - 1] + shocks
        covariance = (
            carry @ covariance @ carry.swapaxes(1, 2) + shock[pairs[:, :, None], pairs[:, None]]
        )
        variances[:, date] = covariance[:, 1, 1]
    for (x, log_deflator), currency, variance in zip(states, kept, variances, strict=True):
        x += economy.quanto_drift(currency, years)[:, None]
        today = drawn[currency].fx_rate * drawn[currency].rates.curve.discount(years)
        log_deflator += (np.log(today) - variance / 2)[:, None]
    log_discounts = states[0, 1].copy()
    states[:, 1] -= log_discounts
    x, log_fx = (dict(zip(kept, states[:, state], strict=True)) for state in (0, 1))
    return Paths(economy, days, x, log_fx, np.exp(log_discounts))


def _normals(seed: int, currency: str, day: int, count: int) -> Floats:
    random = np.random.default_rng([seed, zlib.crc32(currency.encode()), day])
    return random.standard_normal((2, count))


def _triangular_root(covariance: Floats) -> Floats:
    """Cholesky's factor, which LAPACK refuses if a volatility is 0 or a correlation is 1."""
    root = np.zeros_like(covariance)
    for at in range(len(root)):
        rest = covariance[at:, at] - root[at:, :at] @ root[at, :at]
        if rest[0] > _ROUNDING * covariance[at, at]:
            root[at:, at] = rest / np.sqrt(rest[0])
    return root

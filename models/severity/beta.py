"""The beta law, fitted to losses between 0 and 1."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import root
from scipy.special import betainc, digamma

from ...core.errors import ModelError
from ..arrays import Floats
from ..checks import require

_ROUNDING = 1e-12


@dataclass(frozen=True)
class BetaLaw:
    alpha: float
    beta: float

    @classmethod
    def by_moments(cls, sample: Floats) -> Self:
        """The law with the sample's mean and variance. Losses of exactly 0 and 1 are allowed."""
        return cls._matching(sample, ddof=1)

    @classmethod
    def by_likelihood(cls, sample: Floats) -> Self:
        require((sample > 0) & (sample < 1), sample, "An LGD", "strictly between 0 and 1")
        start = cls._matching(sample, ddof=0)
        mean_logs = np.array([np.log(sample).mean(), np.log1p(-sample).mean()])

        def score(logs: Floats) -> Floats:
            return digamma(np.exp(logs)) - digamma(np.exp(logs).sum()) - mean_logs

        solution = root(score, np.log([start.alpha, start.beta]))
        if np.abs(solution.fun).max() > 1e-7:
            raise ModelError("The beta law's likelihood has no maximum that can be found.")
        return cls(*np.exp(solution.x).tolist())

    @classmethod
    def _matching(cls, sample: Floats, ddof: int) -> Self:
        require((sample >= 0) & (sample <= 1), sample, "An LGD", "from 0 to 1")
        require(len(sample) > 1, len(sample), "The number of LGDs", "at least 2")
        mean, variance = sample.mean(), sample.var(ddof=ddof)
        if not _ROUNDING < variance < mean * (1 - mean):
            raise ModelError(f"No beta law has a mean of {mean:.4g} and variance {variance:.4g}.")
        size = mean * (1 - mean) / variance - 1
        return cls(float(mean * size), float((1 - mean) * size))

    def distance(self, sample: Floats) -> float:
        """Kolmogorov and Smirnov's: the widest gap between the law's and the sample's CDF."""
        below = np.arange(len(sample)) / len(sample)
        gaps = betainc(self.alpha, self.beta, np.sort(sample)) - below
        return float(np.maximum(gaps, 1 / len(sample) - gaps).max())

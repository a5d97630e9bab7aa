"""Settings for simulated counterparty exposure."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .section import Section

_Code = Annotated[str, Field(pattern=r"^[A-Z]{3}$")]
_Driver = Annotated[str, Field(pattern=r"^[A-Z]{3}_(rate|fx)$")]
_Correlation = Annotated[float, Field(ge=-1, le=1)]
_Shift = Annotated[float, Field(ge=-2, le=2)]


class CurrencyModel(Section):
    """How one currency's rates move. What is unset takes the value under `[counterparty]`."""

    mean_reversion: float | None = Field(default=None, ge=0, le=1)
    """The yearly speed at which its short rate reverts."""
    rate_volatility: float | None = Field(default=None, ge=0, le=0.1)
    """The yearly standard deviation of its short rate: 0.01 is 100 bp. It overrides a fit."""
    fx_volatility: float | None = Field(default=None, ge=0, le=1)
    """That of the logarithm of its price in base currency."""


class Counterparty(Section):
    """How exposure on swaps and forwards is simulated, and default on it priced."""

    paths: int = Field(default=5000, ge=500, le=1_000_000, multiple_of=20)
    """The number of paths, a multiple of 20."""
    seed: int = Field(default=1, ge=0)
    """The same seed gives the same paths."""
    dates_in_first_year: int = Field(default=32, ge=4, le=730)
    """How fine the dates are. `t` years have this many times the square root of `t`."""
    peak_confidence: float = Field(default=0.95, ge=0.5, le=0.999)
    """The quantile that is called peak exposure."""

    mean_reversion: float = Field(default=0.03, ge=0, le=1)
    """For a currency with none of its own under `[counterparty.currencies]`."""
    rate_volatility: float = Field(default=0.01, ge=0, le=0.1)
    """For a currency with none of its own, and no swaptions to fit one to."""
    minimum_swaptions: int = Field(default=3, ge=1)
    """A volatility that is fitted to fewer quotes draws a warning."""
    fx_volatility: float = Field(default=0.12, ge=0, le=1)
    """For a currency with none of its own."""
    currencies: dict[_Code, CurrencyModel] = Field(default_factory=dict)
    correlations: dict[_Driver, dict[_Driver, _Correlation]] = Field(default_factory=dict)
    """Between short rates and prices in base currency, as in `EUR_rate.GBP_fx = 0.1`."""
    rate_correlation: _Correlation = 0.5
    """Between two short rates, where `correlations` has none."""
    fx_correlation: _Correlation = 0.5
    """Likewise between two currencies' prices."""
    rate_fx_correlation: _Correlation = 0.0
    """Likewise between a short rate and a currency's price."""

    wrong_way: _Shift = 0.0
    """By how many standard deviations a set's value is higher when its counterparty defaults."""
    wrong_way_of: dict[str, _Shift] = Field(default_factory=dict)
    """The same for single counterparties, by obligor id."""
    own_obligor_id: str | None = None
    """The id under which the bank's own spreads or rating are delivered, for DVA."""
    own_rating: str | None = None
    """In place of that: the grade whose market curve is the bank's."""
    value_tolerance: float = Field(default=0.01, gt=0)
    """A `market_value` further than this share of the notional from the model's draws a warning."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.own_obligor_id is not None and self.own_rating is not None:
            raise ValueError("give own_obligor_id or own_rating, not both")
        if round(self.paths * (1 - self.peak_confidence), 6) < 10:
            raise ValueError(
                f"{self.paths} paths leave fewer than 10 beyond a peak_confidence of "
                f"{self.peak_confidence}; use more paths"
            )
        for one, others in self.correlations.items():
            for other, value in others.items():
                mirror = 1 if one == other else self.correlations.get(other, {}).get(one, value)
                if value != mirror:
                    raise ValueError(
                        f"correlations gives {one} and {other} {value}, where they already have "
                        f"{mirror}; give each pair of different names once"
                    )
        return self


class CounterpartySettings(Section):
    counterparty: Counterparty = Counterparty()

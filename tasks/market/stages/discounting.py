"""Riskless discount curves."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from ....core.choices.curves import DiscountFit
from ....core.errors import ModelError
from ....core.frames import Frames
from ....core.settings.market import Market
from ....models.curves import DiscountCurve, NelsonSiegel
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.market_curves import BASIS_POINT


@stage(
    needs=("yield_curves",),
    writes=("discount_curves", "nelson_siegel_fits", "fallbacks"),
    settings=("market",),
)
def discounting(inputs: Inputs) -> Frames:
    """Build each currency's discount curve from its zero or par rates."""
    return gathered(
        rows
        for currency, rates in inputs["yield_curves"].groupby("currency")
        for rows in _tables(str(currency), rates, inputs.settings.market)
    )


def _tables(currency: str, rates: pd.DataFrame, settings: Market) -> Rows:
    try:
        curve = _bootstrap(rates, settings)
    except ModelError as error:
        treatment = f"The curve is refused. {error}"
        yield "fallbacks", fallbacks("market.fallback_rate", [currency], treatment)
        return
    smooth = settings.discount_fit is DiscountFit.NELSON_SIEGEL
    try:
        fit = NelsonSiegel.fit(curve)
    except ModelError as error:
        treatment = f"The curve is bootstrapped. {error}"
        yield "fallbacks", fallbacks("market.discount_fit", [currency] if smooth else [], treatment)
    else:
        misses = (fit.zero_rate(curve.end_years) - curve.zero_rate(curve.end_years)) / BASIS_POINT
        row = pd.DataFrame([asdict(fit)]).assign(
            currency=currency,
            rms_error_bp=np.sqrt(np.mean(misses**2)),
            largest_error_bp=np.abs(misses).max(),
            used=smooth,
        )
        yield "nelson_siegel_fits", row
        if smooth:
            curve = fit.discount_curve(curve.end_years[-1])
    yield "discount_curves", _rows(curve).assign(currency=currency)


def _bootstrap(rates: pd.DataFrame, settings: Market) -> DiscountCurve:
    kinds = set(rates["kind"])
    if kinds == {"par"}:
        return DiscountCurve.from_par_rates(rates["tenor"], rates["rate"], settings.par_frequency)
    if kinds == {"zero"}:
        return DiscountCurve.from_zero_rates(rates["tenor"], rates["rate"])
    raise ModelError(f"Its rates are of kind {', '.join(sorted(kinds))}. Give all zero or all par.")


def _rows(curve: DiscountCurve) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "tenor_years": curve.end_years,
            "zero_rate": curve.zero_rate(curve.end_years),
            "forward_rate": curve.forwards,
            "discount_factor": curve.discount(curve.end_years),
        }
    )

"""Migration mode: the ratings that each obligor may end with, and its loans' value under each."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.choices.pd_sources import PdSource
from ...core.choices.portfolio import PricingCurves, RecoveryOf
from ...models.arrays import Floats, Ints
from ...models.curves import SurvivalCurves
from ...models.portfolio.revaluation import Loans, horizon_values, pricing_curves
from ...models.scoring import nearest_grade
from ..engine.stage import Inputs, fallbacks
from ..shared.market_curves import discount_curve, survival_curves
from ..shared.matrices import adjusted_migration
from ..shared.obligor_curves import published_curves
from .holdings import Holdings, is_named_pool, is_retail, summary

MIGRATION_NEEDS = ("transition_matrices", "transition_generators")
MIGRATION_USES = ("discount_curves", "proxy_curves")


def with_migration(holdings: Holdings, inputs: Inputs) -> tuple[Holdings, pd.DataFrame]:
    """The holdings marked to model at the horizon, and the rows of `migration_values`."""
    rows, exposures, chain = holdings.obligor_rows, holdings.exposures, adjusted_migration(inputs)
    grades = pd.Index(inputs.settings.ratings.scale[:-1])
    rated = grades.get_indexer(pd.Index(rows["rating"]))
    grade = np.where(rated < 0, nearest_grade(rows["pd"].to_numpy(), chain.matrix[:-1, -1]), rated)
    held = is_retail(rows) | is_named_pool(rows, inputs.settings.portfolio)
    stay = np.eye(len(grades))
    moves = chain.matrix_at(inputs.settings.portfolio.horizon_years)[:-1, :-1].clip(0)
    survival = moves.sum(axis=1, keepdims=True)
    moves = np.divide(moves, survival, out=stay.copy(), where=survival > 0)
    chance = np.where(held[:, None], stay[grade], moves[grade])

    derivative, ead = (holdings.exposure_rows[c].to_numpy() for c in ("is_derivative", "ead"))
    moving = np.flatnonzero(~held[exposures.obligor] & ~derivative)
    loans, obligor = holdings.exposure_rows.iloc[moving], exposures.obligor[moving]
    values, notes = _values(loans, grade[obligor], inputs)
    unchanged = values[np.arange(len(loans)), grade[obligor]]
    losses = unchanged[:, None] - values
    amount, default_loss = exposures.amount.copy(), exposures.default_loss.copy()
    grade_loss = np.zeros((len(amount), len(grades)))
    amount[moving], default_loss[moving] = unchanged, losses[:, -1]
    grade_loss[moving] = losses[:, :-1]

    nearest = "migrate like the grade with the nearest PD"
    notes += [
        summary("models", "obligors with no rating", (rated < 0) & ~held, holdings.ead, nearest),
        summary("models", "retail obligors and pools", held, holdings.ead, "can only default"),
        summary("models", "derivative exposures", derivative, ead, "lose only on default"),
    ]
    marked = replace(
        holdings,
        obligors=replace(holdings.obligors, grade_probability=chance, grade_loss=0 * chance),
        exposures=replace(
            exposures, amount=amount, default_loss=default_loss, grade_loss=grade_loss
        ),
        notes=(*holdings.notes, *notes),
    )
    default = holdings.obligors.pd[obligor, None]
    loan, state = np.indices(values.shape).reshape(2, -1)
    table = {
        "exposure_id": loans["exposure_id"].array.take(loan),
        "from_rating": grades.take(grade[obligor][loan]),
        "to_rating": pd.Index(inputs.settings.ratings.scale).take(state),
        "probability": np.hstack([(1 - default) * chance[obligor], default]).ravel(),
        "value": values.ravel(),
        "loss": losses.ravel(),
    }
    return marked, pd.DataFrame(table)


def _values(loans: pd.DataFrame, grade: Ints, inputs: Inputs) -> tuple[Floats, list[pd.DataFrame]]:
    """(loans, grades + 1) the value at the horizon under each rating, default last."""
    settings, ead = inputs.settings.portfolio, loans["ead"].to_numpy()
    terms = Loans(
        grade,
        loans["maturity_years"].to_numpy(),
        loans["coupon"].to_numpy(),
        loans["amortisation"].to_numpy(str),
        loans["lgd"].to_numpy().clip(max=1),
    )
    curves, note = _pricing_curves(inputs)
    values, notes = np.empty((len(loans), len(curves))), [note]
    for currency, rows in sorted(loans.groupby("currency").indices.items()):
        rows, (riskless, note) = np.asarray(rows), discount_curve(inputs, str(currency))
        values[rows] = horizon_values(terms.take(rows), settings.horizon_years, riskless, curves)
        notes.append(note)

    recovered = 1 - loans["lgd"].to_numpy()
    if settings.recovery_of is RecoveryOf.VALUE:
        recovered *= values[np.arange(len(loans)), grade]
    else:
        capped = recovered > values.min(axis=1)
        recovered = np.minimum(recovered, values.min(axis=1))
        what = "recover only their lowest value under any rating, which is below 1 - LGD"
        notes.append(summary("recovery_of", "exposures far below par", capped, ead, what))
    floating, what = np.isnan(terms.coupon), "are at par if their rating stays"
    notes.append(summary("pricing_curves", "exposures with no coupon", floating, ead, what))
    return ead[:, None] * np.column_stack([values, recovered]), notes


def _pricing_curves(inputs: Inputs) -> tuple[SurvivalCurves, pd.DataFrame]:
    grades, setting = pd.Series(inputs.settings.ratings.scale[:-1]), "portfolio.pricing_curves"
    historical = published_curves(inputs["pd_curves"], PdSource.RATING, grades)
    if inputs.settings.portfolio.pricing_curves is PricingCurves.HISTORICAL_PDS:
        return historical, fallbacks(setting, [], "")
    pieces = inputs["proxy_curves"]
    if pieces.empty:
        treatment = "No grade has a market curve, so historical PDs price, with no risk premium."
        return historical, fallbacks(setting, ["every rating"], treatment)

    grade = pd.Index(grades).get_indexer(pd.Index(pieces["rating"]))
    quoted, market = survival_curves(pieces.assign(grade=grade), "grade")
    treatment = (
        "It has no market curve, so it takes the nearest, plus its gap in historical hazard."
    )
    note = fallbacks(setting, grades.drop(quoted), treatment)
    return pricing_curves(historical, market, int(quoted[0])), note

"""Shocks to obligors and exposures, as changes to the tables that decide them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.choices.ratings import LETTER_GRADES
from ...core.frames import in_order_of, is_among, total
from ...core.settings.stress import Shock
from ...models.arrays import Bools, Floats, Ints
from ..book.claims import all_claims
from ..book.correlations import basel_correlations
from ..book.measurement import expected_loss
from ..book.parties import described_parties
from ..engine.changes import Changes
from ..engine.stage import Inputs, fallbacks
from .grades import RatingLadder
from .targets import Hit

_HIGHEST_CORRELATION = 0.95
_LGDS = ("lgd", "capital_lgd", "unbiased_lgd", "best_estimate_loss")


def of_obligors(
    name: str, hits: Sequence[Hit], inputs: Inputs, today: Inputs
) -> tuple[Changes, pd.DataFrame]:
    """Their ratings, PDs and correlations, and a row of `fallbacks` for downgrades cut short.

    Every guarantor is hit if the whole book is.
    """
    before, guarantors = inputs["obligor_risk"], inputs["guarantor_risk"]
    rated = inputs["obligor_ratings"].set_index("obligor_id")["rating"]
    risks = {"obligor_risk": before, "guarantor_risk": guarantors.join(rated, on="obligor_id")}
    obligors, stuck = inputs["obligors"], before["obligor_id"][:0]
    for hit in hits:
        shock = hit.shock
        for table, rows in risks.items():
            rows = rows.assign(defaulted=rows["pd"] == 1)
            chosen = hit.among(rows, "obligor_id") | (not shock.is_targeted)
            chosen &= ~rows["defaulted"].to_numpy()
            if shock.notches and chosen.any():
                ladder, steps = RatingLadder.of(inputs), shock.notches * chosen
                if table == "obligor_risk":
                    obligors = _rerated(obligors, rows, steps, ladder, inputs)
                    start = ladder.start(rows)
                    cut_short = ladder.end(start, steps) < start + steps
                    stuck = pd.concat([stuck, rows["obligor_id"][cut_short]])
                else:
                    outside = ~is_among(rows["obligor_id"], before["obligor_id"]).to_numpy()
                    obligors = _rerated(obligors, rows, steps * outside, ladder, inputs)
                rows = ladder.moved(rows, steps)
            risks[table] = _with_pds(rows, shock, chosen, inputs)
    frames = {
        "obligors": obligors,
        "obligor_risk": _with_dependence(risks["obligor_risk"], before, hits, inputs),
        "guarantor_risk": risks["guarantor_risk"][guarantors.columns],
    }
    claims = all_claims(today, "obligor_id", "ead")
    stuck_ead = claims["ead"][is_among(claims["obligor_id"], stuck)].sum()
    treatment = "Its downgrade stops at the last grade short of default. The effect is that EAD."
    note = fallbacks("stress.shocks", [name] if len(stuck) else [], treatment, stuck_ead)
    return Changes(frames), note


def _rerated(
    obligors: pd.DataFrame, risks: pd.DataFrame, steps: Ints, ladder: RatingLadder, inputs: Inputs
) -> pd.DataFrame:
    """The rows of `obligors`, with external ratings that move as the bank's own grades do."""
    parties = in_order_of(risks, described_parties(obligors, inputs), "obligor_id")
    letters = parties["grade"].to_numpy()
    moved = ladder.moved_letters(letters, risks, steps)
    stated = pd.Series(np.take(LETTER_GRADES, moved), risks["obligor_id"])[moved != letters]
    external = obligors["obligor_id"].map(stated).astype("str").fillna(obligors["external_rating"])
    return obligors.assign(external_rating=external)


def _with_pds(risks: pd.DataFrame, shock: Shock, chosen: Bools, inputs: Inputs) -> pd.DataFrame:
    highest = np.maximum(risks["pd"], inputs.settings.obligors.maximum_estimated_pd)
    pds = 1.0 if shock.default else np.minimum(risks["pd"] * shock.pd_multiple, highest)
    risks = risks.assign(pd=risks["pd"].mask(chosen, pds))
    return risks.assign(defaulted=risks["pd"] == 1)


def _with_dependence(
    risks: pd.DataFrame, before: pd.DataFrame, hits: Sequence[Hit], inputs: Inputs
) -> pd.DataFrame:
    """Basel's correlation follows the new PD, and the PD's volatility keeps its ratio to it."""
    correlation = risks["asset_correlation"].mask(
        risks["correlation_source"] == "basel", basel_correlations(risks, inputs.settings)
    )
    for hit in hits:
        if added := hit.shock.correlation_add:
            moved = _within(correlation + added, correlation, _HIGHEST_CORRELATION)
            correlation = correlation.mask(hit.among(risks, "obligor_id"), moved)
    ratio = (risks["pd"] / before["pd"].mask(before["pd"] == 0)).fillna(1)
    return risks.assign(asset_correlation=correlation, pd_volatility=risks["pd_volatility"] * ratio)


def of_lgds(hits: Sequence[Hit], inputs: Inputs) -> Changes:
    """A supervisory LGD is shocked for the loss. Capital still takes what the rules say."""
    if not any(hit.shock.lgd_multiple != 1 or hit.shock.lgd_add for hit in hits):
        return Changes()
    book = inputs["book"]
    book = book.assign(**{column: _shocked_lgds(book, column, hits) for column in _LGDS})
    return Changes({"book": book.assign(expected_loss=expected_loss(book))})


def with_overlays_held(inputs: Inputs, today: Inputs) -> Inputs:
    """Overlays stay at today's amounts, since nobody has judged them under the shock."""
    inputs = inputs.changed(Changes({"overlays": inputs["overlays"].iloc[:0]}))
    ecl = inputs["ecl"]
    before = in_order_of(ecl, today["ecl"], "exposure_id")
    held = np.maximum(ecl["model_ecl"] + before["overlay"], np.minimum(before["ecl"], 0))
    return inputs.changed(Changes({"ecl": ecl.assign(ecl=held)}))


def of_derivatives(hits: Sequence[Hit], inputs: Inputs, today: Inputs) -> tuple[Changes, float]:
    """Also gives the loss on those whose obligor has just defaulted, which are closed out."""
    rows = inputs["derivative_exposures"]
    rows = rows.assign(lgd=_shocked_lgds(rows, "lgd", hits))
    rows = rows.assign(expected_loss=rows["pd"] * rows["lgd"] * rows["ead"])
    before = in_order_of(rows, today["derivative_exposures"], "exposure_id")
    closed = rows["defaulted"] & ~before["defaulted"]
    return Changes({"derivative_exposures": rows[~closed]}), total(rows["expected_loss"][closed])


def _shocked_lgds(rows: pd.DataFrame, column: str, hits: Sequence[Hit]) -> pd.Series:
    lgds = rows[column]
    for hit in hits:
        shocked = _within(lgds * hit.shock.lgd_multiple + hit.shock.lgd_add, lgds, 1)
        lgds = lgds.mask(hit.among(rows, "exposure_id"), shocked)
    return lgds


def _within(after: pd.Series, before: pd.Series, highest: float) -> Floats:
    """A value that was already above the limit is not pulled down to it."""
    return np.clip(after.to_numpy(), 0, np.maximum(before.to_numpy(), highest))

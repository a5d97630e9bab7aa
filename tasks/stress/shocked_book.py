"""Shocks to obligors and exposures, carried through provisions and capital."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.choices.ratings import LETTER_GRADES
from ...core.frames import is_among, positions
from ...core.settings.stress import Shock
from ...models.arrays import Bools, Floats
from ..book import measured_book
from ..capital.parties import described_parties
from ..claims import all_claims
from ..obligor_correlations import with_asset_correlations
from ..provisions.terms import provided_book
from ..stage import Inputs, fallbacks
from ..stages.derivative_exposures import derivative_exposures
from ..stages.exposures import exposure_risk
from ..stages.protection import bought_protection
from ..stages.provisions import provisions
from .figures import total
from .grades import Ladder
from .replay import replay, with_frames, with_settings

Hits = Sequence[tuple[Shock, Bools]]
"""Each shock of a scenario, with the rows of `all_claims` that it hits."""

_HIGHEST_CORRELATION = 0.95


def with_obligors(name: str, hits: Hits, inputs: Inputs) -> tuple[Inputs, list[pd.DataFrame]]:
    """An obligor is hit if any of its exposures is. So is any guarantor, if the whole book is."""
    claims, notes = all_claims(inputs, "obligor_id", "ead"), []
    owing = claims["obligor_id"]
    for shock, hit in hits:
        for table in ("obligor_risk", "guarantor_risk"):
            risks = inputs[table]
            chosen = is_among(risks["obligor_id"], owing[hit]).to_numpy() | (not shock.is_targeted)
            chosen &= ~risks["pd"].eq(1).to_numpy()
            if shock.notches and chosen.any():
                inputs, stuck = _downgraded(table, shock.notches, chosen, inputs)
                if table == "obligor_risk" and shock.notches > 0 and stuck.any():
                    notes.append(risks["obligor_id"][stuck])
            inputs = with_frames(inputs, **{table: _with_pds(inputs[table], shock, chosen, inputs)})
    stuck_ead = claims["ead"][is_among(owing, pd.concat([owing[:0], *notes]))]
    treatment = "Its downgrade stops at the last grade short of default. The effect is that EAD."
    return inputs, [fallbacks("stress.shocks", [name] if notes else [], treatment, stuck_ead.sum())]


def _downgraded(table: str, notches: int, chosen: Bools, inputs: Inputs) -> tuple[Inputs, Bools]:
    """Also says who could not go the whole way."""
    ladder, steps = Ladder.of(inputs), notches * chosen
    risks = inputs[table].assign(defaulted=inputs[table]["pd"] == 1)
    if "rating" not in risks:
        rated = inputs["obligor_ratings"].set_index("obligor_id")["rating"]
        risks = risks.join(rated, on="obligor_id")
    parties, obligors = described_parties(inputs), inputs["obligors"]
    letters = parties["grade"].to_numpy()[positions(risks["obligor_id"], parties["obligor_id"])]
    moved = ladder.moved_letters(letters, risks, steps)
    if table == "guarantor_risk":
        in_book = is_among(risks["obligor_id"], inputs["obligor_risk"]["obligor_id"])
        moved = np.where(in_book, letters, moved)
    stated = pd.Series(np.take(LETTER_GRADES, moved), risks["obligor_id"])[moved != letters]
    external = obligors["obligor_id"].map(stated).astype("str").fillna(obligors["external_rating"])
    frames = {
        table: ladder.moved(risks, steps),
        "obligors": obligors.assign(external_rating=external),
    }
    start = ladder.start(risks)
    return with_frames(inputs, **frames), ladder.end(start, steps) != start + steps


def _with_pds(risks: pd.DataFrame, shock: Shock, chosen: Bools, inputs: Inputs) -> pd.DataFrame:
    highest = np.maximum(risks["pd"], inputs.settings.obligors.maximum_estimated_pd)
    pds = 1.0 if shock.default else np.minimum(risks["pd"] * shock.pd_multiple, highest)
    risks = risks.assign(pd=risks["pd"].mask(chosen, pds))
    return risks.assign(defaulted=risks["pd"] == 1)


def with_dependence(hits: Hits, inputs: Inputs, before: pd.DataFrame) -> Inputs:
    """Basel's correlation follows the new PD, and the PD's volatility keeps its ratio to it."""
    risks, owing = inputs["obligor_risk"], all_claims(inputs, "obligor_id")["obligor_id"]
    kept = risks["asset_correlation"].where(risks["correlation_source"] != "basel")
    by_formula = with_settings(inputs, "obligors", asset_correlation="basel")
    refreshed, _ = with_asset_correlations(risks.assign(asset_correlation=kept), by_formula)
    correlation = refreshed["asset_correlation"]
    for shock, hit in hits:
        if shock.correlation_add:
            moved = _within(correlation + shock.correlation_add, correlation, _HIGHEST_CORRELATION)
            correlation = correlation.mask(is_among(risks["obligor_id"], owing[hit]), moved)
    ratio = (risks["pd"] / before["pd"].mask(before["pd"] == 0)).fillna(1)
    risks = risks.assign(
        asset_correlation=correlation, pd_volatility=risks["pd_volatility"] * ratio
    )
    return with_frames(inputs, obligor_risk=risks)


def with_provisions(hits: Hits, inputs: Inputs) -> Inputs:
    """Overlays stay at today's amounts, since nobody has judged them under the shock."""
    today, provided = inputs["ecl"], with_frames(inputs, overlays=inputs["overlays"].iloc[:0])
    if _moves_lgd(hits):
        provided = _at_lgds(provided_book(inputs)["lgd"], hits, provided)
    ecl = replay(provisions, provided)["ecl"]
    held = np.maximum(ecl["model_ecl"] + today["overlay"], np.minimum(today["ecl"], 0))
    return with_frames(inputs, ecl=ecl.assign(ecl=held))


def with_exposure_risk(hits: Hits, inputs: Inputs) -> Inputs:
    """A supervisory LGD is shocked for the loss, but stays what the rules say for capital."""
    if not _moves_lgd(hits):
        return with_frames(inputs, exposure_risk=replay(exposure_risk, inputs)["exposure_risk"])
    book = measured_book(inputs)
    own = ~book["lgd_source"].str.startswith("supervisory")
    given = inputs["exposures"]
    best = given["best_estimate_loss"].fillna(book["lgd"].where(own & book["defaulted"]))
    estimated = with_frames(inputs, exposures=given.assign(best_estimate_loss=best))
    capital = replay(exposure_risk, _at_lgds(book["capital_lgd"].where(own), hits, estimated))
    loss = measured_book(_at_lgds(book["lgd"], hits, inputs))
    risk = capital["exposure_risk"].assign(lgd=loss["lgd"], expected_loss=loss["expected_loss"])
    return with_frames(inputs, exposure_risk=risk)


def with_derivatives(hits: Hits, inputs: Inputs) -> tuple[Inputs, float]:
    """Also gives the loss on those whose obligor has just defaulted, which are closed out."""
    today = inputs["derivative_exposures"]
    if today.empty:
        return inputs, 0.0
    rows = replay(derivative_exposures, inputs)["derivative_exposures"]
    rows = rows.take(positions(today["exposure_id"], rows["exposure_id"])).set_axis(today.index)
    for shock, hit in hits:
        rows["lgd"] = _shocked_lgds(rows["lgd"], shock, hit[-len(rows) :])
    rows["expected_loss"] = rows["pd"] * rows["lgd"] * rows["ead"]
    closed = rows["defaulted"] & ~today["defaulted"]
    inputs = with_frames(inputs, derivative_exposures=rows[~closed].reset_index(drop=True))
    hedges = replay(bought_protection, inputs).get("bought_protection")
    if hedges is not None:
        inputs = with_frames(inputs, bought_protection=hedges)
    return inputs, total(rows["expected_loss"][closed])


def _moves_lgd(hits: Hits) -> bool:
    return any(shock.lgd_multiple != 1 or shock.lgd_add for shock, _ in hits)


def _at_lgds(lgds: pd.Series, hits: Hits, inputs: Inputs) -> Inputs:
    """As if the exposures gave these LGDs, once shocked, for their own."""
    rows = inputs["exposures"].assign(lgd=lgds)
    for shock, hit in hits:
        for column in ("lgd", "best_estimate_loss"):
            rows[column] = _shocked_lgds(rows[column], shock, hit[: len(rows)])
    return with_settings(
        with_frames(inputs, exposures=rows), "exposures", lgd_sources=("exposure",)
    )


def _shocked_lgds(lgds: pd.Series, shock: Shock, hit: Bools) -> pd.Series:
    return lgds.mask(hit, _within(lgds * shock.lgd_multiple + shock.lgd_add, lgds, 1))


def _within(after: pd.Series, before: pd.Series, highest: float) -> Floats:
    """A value that was already above the limit is not pulled down to it."""
    return np.clip(after.to_numpy(), 0, np.maximum(before.to_numpy(), highest))

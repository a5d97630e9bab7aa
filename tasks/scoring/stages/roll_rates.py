"""Roll rates between buckets of days past due, and the PDs that follow from them."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ....core.choices.pd_sources import PdSource
from ....core.frames import Frames
from ....core.settings import Settings
from ....models.arrays import Floats, Ints
from ....models.curves import SurvivalCurves
from ....models.scoring.roll_rates import RollRates, monthly_moves
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, Skip, fallbacks, stage
from ...shared.history import last_years
from ...shared.pd_curves import curve_rows
from ...shared.segments import segment_of
from ...shared.thin_data import too_few

# Few, since a retail book has many obligors; close at first, where arrears bend the curve.
_MONTHS = np.array([3, 12, 24, 60])
_ONE_YEAR = 1
_SETTINGS = ("roll_rates", "obligors.default_days_past_due")


@stage(
    needs=("delinquencies",),
    writes=("roll_rates", "roll_rate_pds", "fallbacks"),
    settings=_SETTINGS,
    dated=True,
    calibrates=True,
)
def roll_rates(inputs: Inputs) -> Frames:
    """Estimate each product's monthly roll rates, and the PD of an account in each bucket."""
    return gathered(_tables(inputs))


def _tables(inputs: Inputs) -> Rows:
    settings, (ends, buckets) = inputs.settings.roll_rates, _buckets(inputs.settings)
    rows = last_years(inputs["delinquencies"], inputs.as_of, settings.history_years)
    rows = rows.sort_values(["exposure_id", "date"])
    state = np.where(
        rows["defaulted"].eq(True), len(ends), ends.searchsorted(rows["days_past_due"])
    )
    start, end = monthly_moves(pd.factorize(rows["exposure_id"])[0], rows["date"].to_numpy())
    moves = pd.Series(state[start] * (len(ends) + 1) + state[end])[state[start] < len(ends)]
    if moves.empty:
        raise Skip("no performing account is in delinquencies for two months running")

    for segment, cells in moves.groupby(segment_of(rows, "product").to_numpy()[start[moves.index]]):
        counts = np.bincount(cells, minlength=len(ends) * (len(ends) + 1)).reshape(len(ends), -1)
        # Pooled with accounts in arrears, the current ones would get a PD far too high.
        enough = counts[0].sum() >= settings.minimum_moves
        rates = RollRates(counts, settings.minimum_moves if enough else 1)
        yield from _matrix_rows(str(segment), rates, buckets)
        if not enough:
            outcome = "So the product's roll rates give no PD. Deliver a longer history."
            current = {f"{segment} 0": counts[0].sum()}
            yield too_few("roll_rates.minimum_moves", current, "move", inputs.settings, outcome)
        elif counts[:, -1].any():
            yield from _thin_rows(str(segment), rates, buckets, inputs.settings)
            used = _cumulative_pds(rates, inputs.settings)
            yield from _pd_rows(str(segment), rates, buckets, used[:, _ONE_YEAR])


def _buckets(settings: Settings) -> tuple[Ints, list[str]]:
    """The last day past due of each, and its name."""
    limit = settings.obligors.default_days_past_due
    ends = np.unique(np.minimum([0, *settings.roll_rates.bucket_days, limit], limit))
    return ends, ["0", *(f"{low + 1}-{high}" for low, high in pairwise(ends))]


def _cumulative_pds(rates: RollRates, settings: Settings) -> Floats:
    """(buckets, `_MONTHS`). None is below that of an earlier bucket."""
    rising = np.maximum.accumulate(rates.cumulative_pd(_MONTHS[-1])[:, _MONTHS], axis=0)
    return np.minimum(rising, settings.roll_rates.maximum_pd)


def _matrix_rows(segment: str, rates: RollRates, buckets: list[str]) -> Rows:
    lower, upper = rates.interval()
    cells = pd.MultiIndex.from_product([buckets, [*buckets, "default"]])
    rows = cells.to_frame(index=False, name=["from_bucket", "to_bucket"]).assign(
        segment=segment,
        accounts=rates.counts.ravel(),
        probability=rates.matrix.ravel(),
        lower=lower.ravel(),
        upper=upper.ravel(),
        pooled_with=np.repeat(np.array(_pooled_with(rates, buckets), object), len(buckets) + 1),
    )
    yield "roll_rates", rows
    empty = [f"{segment} {bucket}" for bucket in np.array(buckets)[rates.unobserved]]
    treatment = "No account was seen to leave this bucket, so all are taken to roll on to the next."
    yield "fallbacks", fallbacks("roll_rates.bucket_days", empty, treatment)
    if not rates.counts[:, -1].any():
        treatment = "No account rolled into default, so the roll rates give no PD."
        yield "fallbacks", fallbacks("roll_rates.history_years", [segment], treatment)


def _pooled_with(rates: RollRates, buckets: list[str]) -> list[str | None]:
    others = np.triu(rates.pools, 1)
    return [", ".join(np.array(buckets)[row]) or None for row in others]


def _thin_rows(segment: str, rates: RollRates, buckets: list[str], settings: Settings) -> Rows:
    starts = rates.counts.sum(axis=1)
    short = rates.pools @ starts < rates.minimum_moves
    for bucket, moves, others, lacks in zip(
        buckets, starts, _pooled_with(rates, buckets), short, strict=True
    ):
        steps = [f"Its moves are pooled with those of {others}."] if others else []
        steps += ["The moves that it lacks are taken to roll on."] if lacks else []
        outcome = " ".join([*steps, "Deliver a longer history, or set wider bucket_days."])
        count = {f"{segment} {bucket}": moves}
        yield too_few("roll_rates.minimum_moves", count, "move", settings, outcome)
    outcome = "Its PDs may be far out. Deliver a longer history, or join products."
    defaults = {segment: rates.counts[:, -1].sum()}
    yield too_few("roll_rates.minimum_defaults", defaults, "default", settings, outcome)


def _pd_rows(segment: str, rates: RollRates, buckets: list[str], used: Floats) -> Rows:
    raw, (lower, upper) = rates.cumulative_pd(12)[:, -1], rates.pd_interval(12)
    rows = {"from_bucket": buckets, "pd": used, "raw_pd": raw, "lower": lower, "upper": upper}
    yield "roll_rate_pds", pd.DataFrame(rows).assign(segment=segment)
    change = pd.Series(used - raw, [f"{segment} {bucket}" for bucket in buckets])
    for setting, moved, treatment in (
        ("bucket_days", change[change > 0], "Its PD is raised by this, to an earlier bucket's."),
        ("maximum_pd", change[change < 0], "Its PD is lowered by this, to the maximum."),
    ):
        yield "fallbacks", fallbacks(f"roll_rates.{setting}", moved.index, treatment, moved.abs())


@stage(
    needs=("roll_rate_pds", "roll_rates", "exposures"), writes=("pd_curves",), settings=_SETTINGS
)
def roll_rate_curves(inputs: Inputs) -> Frames:
    """Give each obligor the curve of its riskiest performing exposure with known arrears."""
    settings, book, moves = inputs.settings, inputs["exposures"], inputs["roll_rates"]
    (ends, buckets), pds = _buckets(settings), {}
    for name in inputs["roll_rate_pds"]["segment"].unique():
        square = moves[moves["segment"] == name].pivot(
            index="from_bucket", columns="to_bucket", values="accounts"
        )
        counts = square.loc[buckets, [*buckets, "default"]].to_numpy(np.int64)
        pds[name] = _cumulative_pds(
            RollRates(np.ascontiguousarray(counts), settings.roll_rates.minimum_moves), settings
        )
    segment = pd.Index(list(pds)).get_indexer(pd.Index(segment_of(book, "product")))
    bucket = ends.searchsorted(book["days_past_due"].fillna(np.inf))
    known = (segment >= 0) & (bucket < len(ends))
    curves = np.vstack(list(pds.values()))
    curve = (segment * len(ends) + bucket)[known]
    offers = pd.DataFrame(
        {"curve": curve, "pd": curves[curve, _ONE_YEAR]}, book["obligor_id"][known]
    )
    # Zero says only that no such account has defaulted yet, so another source must give the PD.
    offers = offers[offers["pd"] > 0].sort_values(["pd", "curve"])
    worst = offers[~offers.index.duplicated(keep="last")].sort_index()
    years = _MONTHS / 12
    chosen = SurvivalCurves.from_cumulative_pds(years, curves).take(worst["curve"].to_numpy())
    return {"pd_curves": curve_rows(PdSource.ROLL_RATES, worst.index.tolist(), chosen, years)}

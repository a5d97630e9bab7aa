"""The likeliest move of the factors behind each of some losses."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ....core.errors import SettingsError
from ....core.frames import Frames
from ....core.progress import counting
from ....core.settings import Settings
from ....models import portfolio
from ....models.arrays import Floats
from ....models.portfolio.measures import MIN_TAIL_SCENARIOS, Sample
from ....models.stress.reverse import MeanLoss, likeliest_point
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, stage
from ...portfolio.factors import Factors, factor_model, on_factors
from ...portfolio.holdings import BOOK_NEEDS, BOOK_USES, Holdings, performing
from ...portfolio.protection import with_protection
from ...portfolio.sampling import sampling_for
from ..detail import largest_rows

_AIMED_WITHIN = (0.9, 0.99999)


def _unless_asked(settings: Settings) -> str | None:
    reverse = settings.stress.reverse
    return None if reverse.losses or reverse.capital_shares else "stress.reverse names no loss"


@stage(
    needs=BOOK_NEEDS,
    uses=(*BOOK_USES, "bought_protection", "factor_matrix", "capital_summary"),
    writes=("reverse_stress", "reverse_stress_factors", "reverse_stress_exposures", "fallbacks"),
    settings=("stress.reverse", "stress.exposure_rows", "portfolio", "factors.invalid_matrix"),
    unless=_unless_asked,
)
def reverse_stress(inputs: Inputs) -> Frames:
    """Find the likeliest move of the factors that causes each given loss, and who bears it."""
    return gathered(_rows(inputs))


def _rows(inputs: Inputs) -> Rows:
    settings, (losses, capital) = inputs.settings, _targets(inputs)
    holdings, factors = on_factors(with_protection(performing(inputs), inputs), inputs)
    model, assumed = factor_model(factors, inputs)
    lgd = portfolio.RandomLgd(settings.portfolio.lgd_volatility, settings.portfolio.lgd_correlation)
    book = MeanLoss.of(holdings.book, model, lgd)
    points = [likeliest_point(book, loss) for loss in counting(losses, "losses")]
    distance = np.array([np.nan if p is None else np.linalg.norm(p) for p in points])

    levels = np.nan_to_num(ndtr(distance), nan=1).clip(*_AIMED_WITHIN)
    with sampling_for(settings.portfolio) as sampling:
        sampling = replace(sampling, importance=True, precision=None)
        aims = [*levels, *settings.portfolio.confidence]
        sample = portfolio.simulate(holdings.book, aims, sampling, model, lgd).sample
    chances = [_chance_of(loss, sample) for loss in losses]

    reached = _lost_on_largest(holdings.book)
    summary = {
        "loss": losses,
        "capital_share": losses / capital if capital > 0 else np.nan,
        "status": np.select([distance > 0, distance == 0], ["found", "no_move"], "out_of_reach"),
        "distance": distance,
        "mean_loss": [np.nan if point is None else book.total(point) for point in points],
        "factor_probability": np.where(distance > 0, ndtr(-distance), np.nan),
        "probability": [chance for chance, _ in chances],
        "std_error": [error for _, error in chances],
        "fewest_defaults": np.where(
            losses <= reached[-1], np.searchsorted(reached, losses) + 1, np.nan
        ),
    }
    yield "reverse_stress", pd.DataFrame(summary)
    yield "fallbacks", pd.concat([*holdings.notes, assumed])
    for loss, point in zip(losses, points, strict=True):
        if point is not None:
            parts = _who_loses(point, book, holdings, factors, settings)
            yield from ((name, rows.assign(loss=loss)) for name, rows in parts)


def _targets(inputs: Inputs) -> tuple[Floats, float]:
    """The losses in rising order, and CET1 capital: NaN if it is unknown."""
    reverse, capital = (
        inputs.settings.stress.reverse,
        float(inputs["capital_summary"]["cet1"].max()),
    )
    if reverse.capital_shares and not capital > 0:
        raise SettingsError(
            "lossbook.toml: stress.reverse.capital_shares needs CET1 capital above zero. Deliver "
            "the own_funds feed, or give the amounts in stress.reverse.losses."
        )
    return np.unique([*reverse.losses, *(s * capital for s in reverse.capital_shares)]), capital


def _lost_on_largest(book: portfolio.Book) -> Floats:
    """The loss if the largest name defaults, then the two largest, and so on.

    A hedge is lost once both its parties are among them. Names are ranked both without their
    hedges and with them, and the worse serves.
    """
    group, (hedged, seller, pays) = np.asarray(book.group), book.hedges
    by_name = np.bincount(group, book.uncovered_loss).astype(float)
    parties = group[np.stack([hedged, seller])]
    involved = np.bincount(parties.ravel(), np.tile(pays, 2), len(by_name)).astype(float)

    def in_order_of(size: Floats) -> Floats:
        order = np.argsort(-size, kind="stable")
        second = np.argsort(order)[parties].max(axis=0)
        return np.cumsum(by_name[order] + np.bincount(second, pays, len(order)), dtype=float)

    return np.maximum(in_order_of(by_name), in_order_of(by_name + involved))


def _chance_of(loss: float, sample: Sample) -> tuple[float, float]:
    reached = sample.losses >= loss * (1 - 1e-6)
    if reached.sum() < MIN_TAIL_SCENARIOS:
        return np.nan, np.nan
    terms = sample.weights * reached
    return min(float(terms.mean()), 1.0), sample.error_of_mean(terms)


def _who_loses(
    point: Floats, book: MeanLoss, holdings: Holdings, factors: Factors, settings: Settings
) -> Rows:
    obligor, exposures = holdings.exposures.obligor, holdings.exposure_rows
    pds, multiples = book.pds(point), book.lgd_multiples(point)
    if protection := holdings.book.protection:
        multiples = multiples * protection.unpaid(pds)
    rows = exposures[["exposure_id", "obligor_id", "ead"]].assign(
        pd=holdings.book.pd[obligor],
        asset_correlation=book.correlation[obligor],
        move=(book.loadings @ point[:-1])[book.mix[obligor]],
        stressed_pd=pds[obligor],
        stressed_lgd=exposures["lgd"] * multiples[obligor],
    )
    lost = (rows["stressed_pd"] * rows["stressed_lgd"] * rows["ead"]).to_numpy()
    rows, most = rows.assign(stressed_loss=lost), settings.stress.exposure_rows
    yield "reverse_stress_exposures", largest_rows(rows, lost, most, ["ead", "stressed_loss"])

    by_mix = np.bincount(holdings.book.factors[obligor], lost, len(factors.weights))
    moves = [*zip(factors.names, book.factors(point), by_mix @ factors.weights, strict=True)]
    if book.model.degrees_of_freedom is not None:
        moves.append(("(t copula scale)", point[-1], 0.0))
    yield "reverse_stress_factors", pd.DataFrame(moves, columns=["factor", "move", "stressed_loss"])

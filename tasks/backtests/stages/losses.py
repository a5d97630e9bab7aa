"""The loss model set against the losses that followed its forecasts."""

import math
import zlib
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from ....core.frames import Frames
from ....core.progress import counting
from ....core.settings import Settings
from ....models.backtests import coverage
from ....models.backtests.resampling import Cohort, Portfolios, quantiles, resampling_test
from ...engine.rows import Rows, gathered
from ...engine.stage import Inputs, Skip, stage
from ..cohorts import COHORT_USES, past_cohorts
from ..pd_tests import light_of

_SERIES = ["source", "model", "confidence"]
_BYTES_AN_OBLIGOR, _BYTES_A_MEMBER, _BYTES_AN_OUTCOME = 64, 16, 24


@stage(
    uses=("loss_history", *COHORT_USES),
    writes=("loss_outcomes", "loss_tests", "fallbacks"),
    settings=("loss_backtests", "backtests", "portfolio", "factors.invalid_matrix"),
)
def loss_backtests(inputs: Inputs) -> Frames:
    """Test past VaRs against the losses that followed, by coverage and by resampling."""
    tables = gathered(_rows(inputs))
    if "loss_outcomes" not in tables:
        raise Skip("there is no loss_history, and no pd_outcomes of loss_backtests.cohorts")
    tests = [
        dict(zip(_SERIES, series, strict=True)) | test  # pyright: ignore
        for series, periods in tables["loss_outcomes"].groupby(_SERIES)
        for test in _coverage_tests(periods, inputs.settings)
    ]
    return {**tables, "loss_tests": pd.concat([pd.DataFrame(tests), tables.get("loss_tests")])}


def _rows(inputs: Inputs) -> Rows:
    delivered = inputs["loss_history"].rename(columns={"date": "period_end"})
    yield (
        "loss_outcomes",
        delivered.assign(
            source="loss_history",
            exceeded=delivered["realised_loss"] > delivered["var"],
            chance=1 - delivered["confidence"],
            out_of_time=True,
        ),
    )
    for source in sorted(set(inputs.settings.loss_backtests.cohorts)):
        segments, notes = past_cohorts(source, inputs)
        if not segments.empty:
            yield from _cohort_rows(source, segments, inputs.settings)
            yield "fallbacks", notes


def _cohort_rows(source: str, segments: pd.DataFrame, settings: Settings) -> Rows:
    options, labels = settings.loss_backtests, {"source": source, "model": "one_factor"}
    levels, drawn, p_values = sorted(set(options.confidence)), [], []
    random = np.random.default_rng([settings.portfolio.seed, zlib.crc32(source.encode())])
    _require_memory(source, segments, settings)
    for end, rows in counting(segments.groupby("year_end"), f"years of {source}"):
        cohort = Cohort(
            *(rows[c].to_numpy() for c in ("obligors", "defaults", "pd", "correlation"))
        )
        law, size, defaults = cohort.forecast(), cohort.obligors.sum(), cohort.defaults.sum()
        at_least = np.append(np.minimum(np.cumsum(law[::-1])[::-1], 1), 0)
        var, share = quantiles(law, levels), np.nan
        p_values.append(at_least[defaults])
        if options.portfolios:
            members = min(options.portfolio_size, max(size // 2, 1))
            drawn.append(Portfolios.draw(cohort, options.portfolios, members, levels, random))
            share = drawn[-1].exceeded(cohort.defaults[None])[:, 0]
        outcomes = {
            "confidence": levels,
            "period_end": end,
            "obligors": size,
            "asset_correlation": np.average(cohort.correlation, weights=cohort.obligors),
            "expected_loss": np.sum(cohort.obligors * cohort.pd),
            "var": var,
            "realised_loss": defaults,
            "exceeded": defaults > var,
            "chance": at_least[var + 1],
            "p_value": p_values[-1],
            "resampled_exceeded": share,
            "resampled_std_error": np.sqrt(share * (1 - share) / max(options.portfolios, 1)),
            "out_of_time": rows["out_of_time"].all(),
        }
        yield "loss_outcomes", pd.DataFrame(labels | outcomes)

    labels |= {"periods": len(p_values), "out_of_time": segments["out_of_time"].all()}
    fisher = coverage.fisher_test(np.array(p_values))
    tests = [{"test": "fisher", "value": fisher.value, "p_value": fisher.p_value}]
    if drawn:
        shares, chances = resampling_test(drawn, options.histories, random)
        expected = np.mean([year.chance for year in drawn], axis=0)
        tests += [
            {"test": "resampling", "confidence": level, "value": share, "expected": rate}
            | {"p_value": p, "p_value_std_error": math.sqrt(p * (1 - p) / options.histories)}
            for level, share, rate, p in zip(levels, shares, expected, chances, strict=True)
        ]
    lit = [labels | test | {"light": _light(test["p_value"], settings)} for test in tests]
    yield "loss_tests", pd.DataFrame(lit)


def _require_memory(source: str, segments: pd.DataFrame, settings: Settings) -> None:
    options, sizes = settings.loss_backtests, segments.groupby("year_end")["obligors"].sum()
    settings.limits.require_memory(
        _BYTES_AN_OBLIGOR * float(sizes.max()),
        f"{source}: the backtest of a year with {sizes.max():,.0f} obligors",
        f"Check the counts, take {source} out of loss_backtests.cohorts",
    )
    members = np.minimum(options.portfolio_size, sizes // 2).sum()
    outcomes = options.histories * (_BYTES_AN_OUTCOME + len(set(options.confidence)))
    settings.limits.require_memory(
        options.portfolios * float(_BYTES_A_MEMBER * members + outcomes),
        f"loss_backtests.portfolios is {options.portfolios:,}. Over {len(sizes)} years they",
        "Use fewer portfolios, smaller ones or fewer histories",
    )


def _coverage_tests(outcomes: pd.DataFrame, settings: Settings) -> Iterator[dict[str, object]]:
    periods, exceptions = len(outcomes), int(outcomes["exceeded"].sum())
    rate = max(float(outcomes["chance"].mean()), 1e-12)
    counts = periods, exceptions, rate
    shared = {
        "periods": periods,
        "exceptions": exceptions,
        "expected": rate,
        "out_of_time": outcomes["out_of_time"].all(),
    }
    yield shared | {"test": "kupiec"} | vars(coverage.kupiec_test(*counts))
    exact = coverage.exact_kupiec_test(*counts)
    yield shared | {"test": "exact_kupiec", "light": _light(exact.p_value, settings)} | vars(exact)
    yield shared | {
        "test": "traffic_light",
        "value": exceptions / periods,
        "p_value": bdtrc(exceptions - 1, periods, rate),
        "detectable_rate": coverage.detectable_rate(periods, rate),
        "light": coverage.traffic_light(*counts),
    }


def _light(p_value: float | None, settings: Settings) -> str | None:
    return light_of(p_value, settings.backtests.amber_p_value, settings.backtests.red_p_value)

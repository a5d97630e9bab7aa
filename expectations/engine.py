"""The one place that calls Great Expectations."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core.errors import SettingsError, suggestion
from ..core.offline import stay_offline
from .verdicts import Check, Verdict, columns_of

_EVERY_FAILING_ROW = {
    "result_format": "COMPLETE",
    "return_unexpected_index_query": False,
    "partial_unexpected_count": 0,
}


def evaluate(frame: pd.DataFrame, checks: Sequence[Check]) -> list[Verdict]:
    if not checks:
        return []
    with _quietly():
        results = _run(frame.reset_index(drop=True), checks)
    return [_verdict(check, result) for check, result in zip(checks, results, strict=True)]


def failing_rows(frame: pd.DataFrame, checks: Sequence[Check]) -> list[NDArray[np.intp]]:
    """The `failing` of `evaluate`, for checks of one column's values that have no `mostly`.

    It asks for that one metric of each expectation. A whole validation result needs five more,
    and a context, which together cost several times as much.
    """
    if not checks:
        return []
    with _quietly():
        from great_expectations.execution_engine.pandas_execution_engine import (
            PandasExecutionEngine,
        )
        from great_expectations.validator.metrics_calculator import MetricsCalculator

        engine: Any = PandasExecutionEngine()
        engine.load_batch_data("lossbook", frame.reset_index(drop=True))
        metrics = [_unexpected_rows(_expectation(c, n, frame)) for n, c in enumerate(checks)]
        found: Any = MetricsCalculator(engine).compute_metrics(metrics)[0]
    if all(metric.id in found for metric in metrics):
        return [np.array(found[metric.id], dtype=np.intp) for metric in metrics]
    # A whole validation says which check cannot be evaluated, and why.
    return [np.asarray(verdict.failing) for verdict in evaluate(frame, checks)]


@contextmanager
def _quietly() -> Iterator[None]:
    stay_offline()
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _unexpected_rows(expectation: Any) -> Any:
    from great_expectations.expectations.registry import get_metric_kwargs
    from great_expectations.validator.metric_configuration import MetricConfiguration

    name = f"{expectation.map_metric}.unexpected_index_list"
    runtime = {"result_format": dict(_EVERY_FAILING_ROW)}
    kwargs = get_metric_kwargs(name, expectation.configuration, runtime)
    return MetricConfiguration(name, kwargs["metric_domain_kwargs"], kwargs["metric_value_kwargs"])


def _run(frame: pd.DataFrame, checks: Sequence[Check]) -> list[Any]:
    import great_expectations as gx
    from great_expectations.data_context.types.base import (
        DataContextConfig,
        InMemoryStoreBackendDefaults,
        ProgressBarsConfig,
    )

    # A context that is shared between threads gives wrong counts, so each call has its own.
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    batch = context.data_sources.pandas_default.read_dataframe(frame)
    expectations = [_expectation(check, n, frame) for n, check in enumerate(checks)]
    suite = gx.ExpectationSuite(name="lossbook", expectations=expectations)
    results: Any = batch.validate(suite, result_format=_EVERY_FAILING_ROW).results
    return sorted(results, key=lambda result: result.expectation_config.meta["position"])


def _expectation(check: Check, position: int, frame: pd.DataFrame) -> Any:
    from great_expectations.expectations import registry

    known = registry.list_registered_expectation_implementations()
    if check.expectation not in known:
        raise _broken(check, f"there is no such type. {suggestion(check.expectation, known)}")
    if absent := [name for name in columns_of(check) if name not in frame]:
        columns = [name for name in frame.columns if not name.startswith("_")]
        raise _broken(check, f"there is no column {absent[0]}. {suggestion(absent[0], columns)}")
    try:
        arguments = {**check.arguments, "meta": {"position": position}}
        return registry.get_expectation_impl(check.expectation)(**arguments)
    except (ValueError, TypeError, KeyError) as error:
        raise _broken(check, " ".join(str(error).split())) from None


def _verdict(check: Check, result: Any) -> Verdict:
    errors = result.exception_info or {}
    for error in [errors] if "raised_exception" in errors else errors.values():
        if error["raised_exception"]:
            raise _broken(check, f"it cannot be evaluated: {error['exception_message']}")
    failing = result.result.get("unexpected_index_list")
    if failing is not None:
        # Under `mostly`, a check passes with some rows unexpected.
        failing = np.array([] if result.success else failing, dtype=np.intp)
    return Verdict(check, bool(result.success), failing, result.result.get("observed_value"))


def _broken(check: Check, problem: str) -> Exception:
    if check.file is None:
        return RuntimeError(f"the built-in check {check.name}: {problem}")
    return SettingsError(f"The suite {check.file}, check {check.name}: {problem}")

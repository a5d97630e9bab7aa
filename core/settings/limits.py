"""The sizes past which a run would take hours, or more memory than a machine has."""

import sys
from typing import Any

from pydantic import PositiveFloat, PositiveInt

from ..errors import DataError
from .section import Section


class RunLimits(Section):
    """Each is far above what a bank needs, so what passes one is most often a mistake."""

    max_scenarios: PositiveInt = 100_000_000
    """The scenarios of one simulation of the portfolio."""
    max_levels: PositiveInt = 200
    """The entries in a list of confidence levels, or of losses for the reverse stress test."""
    max_grades: PositiveInt = 120
    """The grades of `ratings.scale`."""
    max_buckets: PositiveInt = 400
    """The buckets of days past due."""
    max_kalman_variables: PositiveInt = 30
    """The macro variables in the Kalman filter."""
    max_factors: PositiveInt = 2000
    """The sectors and countries that are correlated factors."""
    max_agencies: PositiveInt = 200
    """The agencies in the `ratings` feed."""
    max_default_segments: PositiveInt = 1000
    """The segments in the `default_counts` feed."""
    max_basket_names: PositiveInt = 2000
    """The names in a basket under a tranche or a k-th to default swap."""
    max_scorecard_bins: PositiveInt = 5000
    """The bins of all a scorecard's characteristics together."""
    max_memory_gb: PositiveFloat = 8
    """What one model is expected to need, where that comes of settings and not of the rows read."""
    max_backfill_days: PositiveInt = 11_000
    """The calendar days in a backfill's range, and `schedule.lag_days`."""
    max_workers_per_core: PositiveInt = 8
    """A backfill's local processes, for each core."""

    def excess(self, limit: str, size: float, remedy: str) -> str | None:
        """The end of a message that has just given the size. None if it is within the limit."""
        if size <= (most := getattr(self, limit)):
            return None
        return f"and the limit is {most:,.15g}. {remedy}, or raise {limit} under [limits]."

    def memory_excess(self, expected_bytes: float, remedy: str) -> str | None:
        """The end of a message that has just named the work."""
        excess = self.excess("max_memory_gb", gigabytes := expected_bytes / 1e9, remedy)
        amount = f"{gigabytes:,.0f}" if gigabytes >= 100 else f"{gigabytes:.3g}"
        return excess and f"would need about {amount} GB of memory, {excess}"

    def require_memory(self, expected_bytes: float, work: str, remedy: str) -> None:
        if excess := self.memory_excess(expected_bytes, remedy):
            raise DataError(f"{work} {excess}")


def as_they_bound(recorded: dict[str, Any]) -> dict[str, Any]:
    """A run's recorded settings, with no limit that did not exist when it was made."""
    none = dict.fromkeys(RunLimits.model_fields, sys.maxsize)
    return recorded | {"limits": none | recorded.get("limits", {})}

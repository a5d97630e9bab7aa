"""Runs the steps of a run one by one, and keeps the account that becomes `audit.stages`."""

import logging
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..core.errors import LossbookError, is_passing
from ..core.progress import working_on
from ..store.warehouse.entries import Status, now
from .stage import Skip

log = logging.getLogger("lossbook")

_T = TypeVar("_T")
Runner = Callable[[str, Callable[[], Any]], Any]
"""Calls a named step: directly, or as a task of an orchestrator."""


def status_after(error: Exception) -> Status:
    """A refusal is a decision, and the same inputs would bring it again. All else is a failure."""
    deliberate = isinstance(error, LossbookError) and not is_passing(error)
    return Status.REFUSED if deliberate else Status.FAILED


def describe_error(error: Exception) -> str:
    return str(error) if isinstance(error, LossbookError) else f"{type(error).__name__}: {error}"


class Journal:
    def __init__(self, runner: Runner | None = None) -> None:
        """Steps that no orchestrator runs are one date among many, and are not logged singly."""
        self.started_at = now()
        self.rows: list[dict[str, Any]] = []
        self._runner: Runner = runner or (lambda _, work: work())
        self._level = logging.INFO if runner else logging.DEBUG

    def step(self, name: str, work: Callable[[], _T], reads: Sequence[str] = ()) -> _T:
        row = {"position": len(self.rows) + 1, "stage": name, "reads": ", ".join(reads) or None}
        started = time.perf_counter()
        try:
            with working_on(name):
                result = self._runner(name, work)
            row["status"] = "completed"
            log.log(self._level, "%-24s %6.1f s", name, time.perf_counter() - started)
            return result
        except Skip as skip:
            row |= {"status": "skipped", "reason": str(skip), "reads": None}
            raise
        except Exception as error:
            row |= {"status": status_after(error).value, "reason": describe_error(error)}
            raise
        except BaseException:
            row |= {"status": Status.FAILED.value, "reason": "It was interrupted."}
            raise
        finally:
            self.rows.append(row | {"seconds": round(time.perf_counter() - started, 4)})

    def note_writes(self, tables: Sequence[str]) -> None:
        self.rows[-1]["writes"] = ", ".join(tables) or None

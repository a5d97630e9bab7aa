"""Runs the steps of a run one by one, and keeps the account that becomes `audit.stages`."""

import logging
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ...core.errors import LossbookError, is_passing
from ...core.progress import TIMINGS, working_on
from ...store.warehouse.entries import Status, now
from ..engine.evaluate import Outcome
from ..engine.stage import Stage

log = logging.getLogger(TIMINGS)

_T = TypeVar("_T")
Orchestrator = Callable[[str, Callable[[], Any], Sequence[str] | None], Any]
"""Calls a named step as a task. It is told the stages that this one draws on, if it is a stage."""


def in_turn(_name: str, work: Callable[[], _T], _after: Sequence[str] | None) -> _T:
    """The `Orchestrator` of a run with no server."""
    return work()


def status_after(error: Exception) -> Status:
    """A refusal is a decision, and the same inputs would bring it again. All else is a failure."""
    deliberate = isinstance(error, LossbookError) and not is_passing(error)
    return Status.REFUSED if deliberate else Status.FAILED


def describe_error(error: Exception) -> str:
    return str(error) if isinstance(error, LossbookError) else f"{type(error).__name__}: {error}"


class Journal:
    def __init__(self, orchestrator: Orchestrator | None = None) -> None:
        """Steps that no orchestrator runs are one date among many, and are not logged singly."""
        self.started_at = now()
        self.rows: list[dict[str, Any]] = []
        self._orchestrator: Orchestrator = orchestrator or in_turn
        self._level = logging.INFO if orchestrator else logging.DEBUG

    def step(self, name: str, work: Callable[[], _T]) -> _T:
        """One that follows all the steps before it."""
        return self._account(name, work, None)

    def stage(self, stage: Stage, after: Sequence[str], work: Callable[[], Outcome]) -> Outcome:
        """A `Runner` for the evaluator."""
        outcome = self._account(stage.name, work, after)
        if outcome.skipped:
            self.rows[-1] |= {"status": "skipped", "reason": outcome.skipped}
        else:
            self.rows[-1] |= {
                "reads": ", ".join(stage.reads) or None,
                "writes": ", ".join(outcome.tables) or None,
                "reused_from": outcome.reused_from,
            }
        return outcome

    def _account(self, name: str, work: Callable[[], _T], after: Sequence[str] | None) -> _T:
        row = {"position": len(self.rows) + 1, "stage": name, "status": "completed"}
        started = time.perf_counter()
        try:
            with working_on(name):
                result: _T = self._orchestrator(name, work, after)
        except Exception as error:
            row |= {"status": status_after(error).value, "reason": describe_error(error)}
            raise
        except BaseException:
            row |= {"status": Status.FAILED.value, "reason": "It was interrupted."}
            raise
        finally:
            seconds = time.perf_counter() - started
            self.rows.append(row | {"seconds": round(seconds, 4)})
        outcome = result if isinstance(result, Outcome) else Outcome("")
        if not (outcome.skipped or outcome.reused_from):
            log.log(self._level, "%-24s %6.1f s", name, seconds)
        elif not outcome.skipped:
            log.log(self._level, "%-24s   reused", name)
        return result

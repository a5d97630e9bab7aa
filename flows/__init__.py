"""Lossbook from Python. These names are the public interface; the modules behind them are not.

from lossbook.flows import run

result = run("my_project", as_of="2024-03-28")
result.table("portfolio_risk")
"""

from ..core.errors import LossbookError
from ..core.offline import stay_offline
from .api import backfill, explain, reproduce, run, what_if
from .outcome import BackfillDate, Explanation, NotPublished, Reproduction, RunResult, WhatIf
from .pages import report

stay_offline()

__all__ = [
    "BackfillDate",
    "Explanation",
    "LossbookError",
    "NotPublished",
    "Reproduction",
    "RunResult",
    "WhatIf",
    "backfill",
    "explain",
    "report",
    "reproduce",
    "run",
    "what_if",
]

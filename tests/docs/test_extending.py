"""The feed and the model that docs/architecture.md adds."""

import sys
from datetime import date
from types import ModuleType

import pandas as pd

from lossbook.core.frames import conform
from lossbook.core.settings import Settings
from lossbook.tasks.engine.stage import Inputs
from support.manual import ROOT, steps_to_run


def test_the_new_stage_turns_the_new_feed_into_the_new_table(monkeypatch):
    defined = {}
    for step in steps_to_run("docs/architecture.md"):
        # Each block starts with its path. Discovery lists folders, so it does not see these.
        path = step.text.partition("\n")[0].removeprefix("# ")
        assert step.kind == "python" and not (ROOT / path).exists()
        module = ModuleType("lossbook." + path.removesuffix(".py").replace("/", "."))
        module.__package__ = module.__name__.rpartition(".")[0]
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(compile(step.text, path, "exec"), vars(module))
        defined |= vars(module)
    feed, result, stage = map(
        defined.get, ("EMISSIONS", "FINANCED_EMISSIONS", "financed_emissions")
    )

    reports = pd.DataFrame({"obligor_id": list("ABC"), "tonnes": 80, "firm_value": [400, 10, 10]})
    loans = {"obligor_id": list("AABD"), "drawn": 50}
    frames = {
        feed.name: conform(reports.assign(date=pd.Timestamp("2025-03-31")), feed.columns),
        "exposure_risk": pd.DataFrame(loans),
    }
    written = stage.function(Inputs(date(2025, 6, 30), Settings(), frames))
    assert (set(stage.needs), stage.writes) == (set(frames), (result.name,))
    assert conform(written[result.name], result.columns).to_numpy().tolist() == [
        ["A", 20],
        ["B", 80],
    ]

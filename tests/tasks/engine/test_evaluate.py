"""The evaluator on a few stages that know no credit: x feeds doubled, and both feed total."""

from datetime import date

import pandas as pd
import pytest

from lossbook.core.columns import Column, Kind
from lossbook.core.definitions import Definitions
from lossbook.core.errors import DefinitionError
from lossbook.core.feeds.definition import Feed
from lossbook.core.settings import Settings
from lossbook.core.tables.definition import Table
from lossbook.tasks import Skip, stage
from lossbook.tasks.engine.changes import Changes
from lossbook.tasks.engine.evaluate import State, evaluate
from lossbook.tasks.engine.graph import Graph

TODAY = date(2024, 3, 28)
VALUE = Column("value", Kind.NUMBER, "")
ERROR = Column("std_error", Kind.NUMBER, "", optional=True)
DEFINITIONS = Definitions(
    {name: Feed(name, "", (VALUE,), date="value", key=()) for name in ("x", "y")},
    {
        name: Table(name, "", (VALUE, ERROR), key=())
        for name in ("signs", "seeded", "days", "twice")
    },
    Settings,
)
RAN = []


def values(*numbers):
    return pd.DataFrame({"value": [float(number) for number in numbers]})


@stage(needs=("x",), writes=("signs",))
def signs(inputs):
    RAN.append("signs")
    return {"signs": values(*(inputs["x"].value > 0))}


@stage(needs=("signs",), uses=("y",), writes=("seeded",), settings=("portfolio.seed",))
def seeded(inputs):
    RAN.append("seeded")
    total = inputs["signs"].value.sum() + inputs["y"].value.sum()
    return {"seeded": values(inputs.settings.portfolio.seed * total)}


@stage(writes=("days",), dated=True)
def days(inputs):
    RAN.append("days")
    return {"days": values(inputs.as_of.day)}


@stage(needs=("seeded",), writes=("twice",), reevaluates=True)
def twice(inputs):
    RAN.append("twice")
    return {"twice": inputs.changed(Changes({"y": values(100)}))["seeded"]}


def state_of(*stages):
    return State.of(Graph(stages, DEFINITIONS), TODAY, Settings(), {"x": values(1, 2, -3)})


@pytest.fixture
def base():
    state = evaluate(["seeded", "days"], state_of(signs, seeded, days, twice))
    RAN.clear()
    return state


@pytest.mark.parametrize(
    ("changes", "ran", "result"),
    [
        (Changes(), [], 2),
        (Changes({"x": values(1, 2, 3)}), ["signs", "seeded"], 3),
        (Changes({"x": values(5, 6, -7)}), ["signs"], 2),
        (Changes({"y": values(10)}), ["seeded"], 12),
        (Changes({"signs": values(1)}), ["seeded"], 1),
        (Changes(settings={"portfolio.seed": 4}), ["seeded"], 8),
        (Changes(settings={"portfolio.scenarios": 4}), [], 2),
        (Changes(as_of=date(2024, 3, 29)), ["days"], 2),
        (Changes({"x": values(1, 2, 3)}, held=["signs"]), [], 2),
    ],
)
def test_only_what_a_change_reaches_is_computed_again(base, changes, ran, result):
    changed = evaluate(["seeded", "days"], base, changes)
    assert (RAN, changed["seeded"].value.item()) == (ran, result)
    assert base["seeded"].value.item() == 2


def test_only_what_a_target_needs_is_computed(base):
    evaluate(["signs"], base, Changes({"x": values(1)}, as_of=date(2024, 1, 1)))
    assert RAN == ["signs"]


def test_a_stage_that_reevaluates_is_keyed_by_all_that_lies_behind_it(base):
    """Seed 1 with two signs, and seed 2 with one, give it the same table to read."""
    assert base["twice"].value.item() == 102
    other = evaluate((), base, Changes({"x": values(1)}, {"portfolio.seed": 2}))
    assert other["seeded"].equals(base["seeded"]) and other["twice"].value.item() == 202


def test_a_stage_is_skipped_with_its_reason_and_so_is_what_needs_it(base):
    state = evaluate(["seeded"], base, Changes({"x": values()}))
    reasons = {name: outcome.skipped for name, outcome in state.outcomes.items()}
    assert reasons == {"signs": "there is no x", "seeded": "there is no signs"}
    assert list(state["seeded"].columns) == ["value", "std_error"] and state["seeded"].empty

    @stage(writes=("days",))
    def idle(_):
        raise Skip("it is a holiday")

    assert evaluate(["days"], state_of(idle)).outcomes["idle"].skipped == "it is a holiday"


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ({"needs": ("sings",)}, 'reads "sings".*Did you mean signs'),
        ({"uses": ("yy",)}, 'reads "yy".*Did you mean y'),
        ({"writes": ("dayz",)}, 'writes "dayz".*Did you mean days'),
        ({"writes": ("x",)}, 'writes "x", which is no result table'),
        ({"settings": ("portfolio.sead",)}, "portfolio.sead.*Did you mean seed"),
        ({"settings": ("portfolo",)}, "Did you mean portfolio"),
        ({"settings": ("data_dir",)}, 'no setting "data_dir"'),
        ({"needs": "x"}, r'needs=\("x",\)'),
        ({"needs": ("seeded",), "writes": ("signs",)}, "none can go first"),
    ],
)
def test_a_wrong_declaration_is_refused_when_it_loads(declared, message):
    def careless(_):
        return {}

    with pytest.raises(DefinitionError, match=message):
        state_of(seeded, stage(**{"writes": ("days",)} | declared)(careless))


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda inputs: inputs["y"], 'reads "y", which it does not declare'),
        (lambda inputs: inputs.as_of, "reads the date.*dated=True"),
        (lambda inputs: inputs.settings.capital, 'the setting "capital"'),
        (lambda inputs: inputs.settings.portfolio.seed, 'the setting "seed"'),
        (lambda inputs: inputs.changed(Changes()), "reevaluates=True"),
        (lambda _: {"day": values(1)}, 'returns "day".*Did you mean days'),
        (lambda _: {"days": values(1).assign(std_eror=1)}, '"std_eror".*Did you mean std_error'),
        (lambda _: {"days": pd.DataFrame({"std_error": [1]})}, 'without the column "value"'),
        (lambda _: {"days": pd.DataFrame({"value": ["one"]})}, "of the wrong kind"),
        (lambda _: values(1), "must return a dict"),
    ],
)
def test_a_stage_sees_and_writes_only_what_it_declares(work, message):
    @stage(needs=("x",), writes=("days",), settings=("portfolio.copula",))
    def careless(inputs):
        return work(inputs)

    with pytest.raises(DefinitionError, match=f"Stage careless .*{message}"):
        state_of(careless)["days"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (Changes({"sings": values(1)}), "Did you mean signs"),
        (Changes({"x": values(1).assign(valeu=2)}), "Did you mean value"),
        (Changes(settings={"portfolio.sead": 2}), "Did you mean seed"),
        (Changes(settings={"portfolio.seed": -1}), "greater than or equal to 0"),
        (Changes(held=["sings"]), "Did you mean signs"),
    ],
)
def test_a_change_to_what_is_not_there_is_refused(base, changes, message):
    with pytest.raises(DefinitionError, match=message):
        evaluate((), base, changes)

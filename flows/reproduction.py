"""Recomputes a run from the warehouse alone."""

from collections.abc import Iterator

from ..core.errors import LossbookError, WarehouseError
from ..core.frames import to_frame
from ..store.code import installed_code
from ..store.warehouse.entries import Code, Run, Status
from ..store.warehouse.plugins import tables_of
from ..store.warehouse.runs import read_frame, result_hashes
from ..store.warehouse.warehouse import Warehouse
from ..tasks.run.comparison import largest_difference
from .outcome import Reproduction
from .steps import Attempt


def reproduce_run(warehouse: Warehouse, run: Run) -> Reproduction:
    if run.status is not Status.PUBLISHED:
        raise WarehouseError(
            f"Run {run.id} is {run.status}, so it has no results to reproduce. Choose a published "
            "run from lossbook runs."
        )
    warehouse.check(run)
    environment = list(_other_than(run.code))
    attempt = Attempt.again(warehouse, run)
    try:
        attempt.select()
        attempt.compute(earlier=None)
    except LossbookError as error:
        lines = [f"Run {run.id} cannot be recomputed: {error}", *environment]
        raise WarehouseError("\n".join(lines)) from error

    results = attempt.results
    assert results is not None
    then, now = result_hashes(run.tables), results.digests()
    differences: dict[str, str | None] = {}
    for name in sorted({*then, *now}):
        if then.get(name) == now.get(name):
            differences[name] = None
        elif name not in now or name not in then:
            differences[name] = f"only the {'original' if name in then else 'new'} run has it"
        else:
            stored = read_frame(warehouse, run, name, run.tables[name].columns)
            frames = stored, to_frame(results[name])
            differences[name] = largest_difference(*frames, tables_of([run])[name].key)
    return Reproduction(run.id, run.as_of, differences, environment)


def _other_than(then: Code) -> Iterator[str]:
    now = installed_code()
    if then.source_hash != now.source_hash:
        yield (
            f"The code differs: it was Lossbook {then.version} ({then.source_hash[:12]}), and is "
            f"{now.version} ({now.source_hash[:12]})."
        )
    for name, version in then.libraries.items():
        if now.libraries.get(name) != version:
            yield f"{name} differs: it was {version}, and is {now.libraries.get(name)}."

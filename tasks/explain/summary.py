"""The text that `explain` prints."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ...core.choices.explain import MEASURES, Part
from ...core.frames import total
from ...store.warehouse.entries import Run
from ..run.summary_text import Grid, Summary, money
from .capital import CAPITAL

_SHOWN = ["expected_loss", "rwa", "provisions", CAPITAL]
_SHOWN_IF_THEY_MOVE = (Part.WRITE_OFF, Part.DEFAULT, Part.CURE, Part.REJECTED_ROWS)
_MOST_OBLIGORS = 5


def summarise(before: Run, after: Run, parts: pd.DataFrame, obligors: pd.DataFrame) -> Summary:
    grids = [list(_parts(parts, after.settings["base_currency"]))]
    grids += [grid for name in _SHOWN if len(grid := _obligors(obligors, name)) > 1]
    noted = parts[parts["part"].isin([Part.SETTINGS, Part.UNSPLIT]) & parts["note"].notna()]
    noted = noted.drop_duplicates("step")
    lines = [
        f"{Part(p).label}: {note}" for p, note in zip(noted["part"], noted["note"], strict=True)
    ]
    title = f"From {_named(before)} to {_named(after)}"
    return Summary(title, grids, {"In SQL: audit.explanations and audit.explained_obligors": lines})


def _named(run: Run) -> str:
    return f"{run.as_of}/{run.profile}/{run.version} (run {run.id})"


def _parts(parts: pd.DataFrame, currency: str) -> Iterator[Sequence[str]]:
    by_step = parts.pivot(index="step", columns="measure")
    changes, errors = by_step["change"][_SHOWN], by_step["std_error"][CAPITAL]
    yield f"In {currency}", *(MEASURES[name] for name in _SHOWN), "Std. error"
    yield "Before", *map(money, by_step["before"][_SHOWN].iloc[0]), ""
    for step, part in by_step["part"][CAPITAL].items():
        label = Part(part).label_in(by_step["section"][CAPITAL][step])
        if part not in _SHOWN_IF_THEY_MOVE or changes.loc[step].any():
            yield f"  {label}", *map(_signed, changes.loc[step]), money(errors[step])
    yield "After", *map(money, by_step["after"][_SHOWN].iloc[-1]), ""
    yield "Change", *(_signed(total(changes[name])) for name in _SHOWN), ""


def _obligors(obligors: pd.DataFrame, measure: str) -> Grid:
    rows = obligors[obligors["measure"] == measure].head(_MOST_OBLIGORS)
    last = "Std. error" if measure == CAPITAL else "Mostly"
    return [
        (f"{MEASURES[measure]}: moved most", "Before", "After", "Change", last),
        *(
            (
                row["obligor_id"] if pd.isna(row["name"]) else f"{row['obligor_id']} {row['name']}",
                *(money(row["before"]), money(row["after"]), _signed(row["change"])),
                money(row["std_error"])
                if pd.isna(row["main_part"])
                else Part(row["main_part"]).label,
            )
            for row in rows.to_dict("records")
        ),
    ]


def _signed(change: float) -> str:
    return f"{'+' * (change > 0)}{money(change)}"

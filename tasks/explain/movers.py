"""The obligors that moved most."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...core.choices.explain import MEASURES, Part
from .capital import CAPITAL, capital_by_obligor
from .measures import Figures, Side

_MOST = 25
_ROUNDING = 1e-12


def movers(
    first: Side, last: Side, figures: Sequence[Figures], causes: Mapping[Part, pd.DataFrame]
) -> pd.DataFrame:
    """Rows of `explained_obligors`. `causes` has each part's change, by obligor and measure."""
    tables = []
    for measure in MEASURES:
        if measure == CAPITAL:
            old, new = (capital_by_obligor(side.tables, side.settings) for side in (first, last))
            rows = _largest(old["value"], new["value"])
            errors = old["std_error"].pow(2).add(new["std_error"].pow(2), fill_value=0)
            rows = rows.assign(std_error=np.sqrt(errors.reindex(rows.index)))
        else:
            rows = _largest(*(side.by_obligor[measure] for side in figures))
            if causes:
                parts = pd.DataFrame(
                    {p.value: by[measure].reindex(rows.index) for p, by in causes.items()}
                ).fillna(0)
                main = parts.abs().to_numpy().argmax(axis=1)
                rows = rows.assign(
                    main_part=parts.columns.take(main),
                    main_change=parts.to_numpy()[np.arange(len(rows)), main],
                )
        tables.append(rows.assign(measure=measure, rank=np.arange(1, len(rows) + 1)))
    names = pd.concat(side.state["obligors"][["obligor_id", "name"]] for side in (last, first))
    rows = pd.concat(tables).rename_axis("obligor_id").reset_index()
    return rows.merge(names.drop_duplicates("obligor_id"), "left", "obligor_id")


def _largest(before: pd.Series, after: pd.Series) -> pd.DataFrame:
    rows = pd.DataFrame({"before": before, "after": after}).fillna(0).sort_index()
    rows = rows.assign(change=rows["after"] - rows["before"])
    size = rows["change"].abs()
    return rows.loc[size[size > _ROUNDING * rows["before"].abs()].nlargest(_MOST).index]

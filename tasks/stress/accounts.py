"""The bank's profit and capital in each quarter of a projection."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.frames import in_order_of, total
from ...models.arrays import Dates
from ...models.stress.migration import QUARTER
from ..capital.adequacy import capital_adequacy
from ..engine.stage import Inputs
from .figures import bank_totals
from .grade_capital import CAPITAL


def quarterly_measures(
    totals: pd.DataFrame, ends: Dates, inputs: Inputs
) -> Iterator[dict[str, float]]:
    """From the `totals` of a projection. Today's defaults and overlays stay as they are."""
    terms, ecl = inputs.settings.stress.paths, inputs["ecl"]
    failed = ecl["stage"] == 3
    risk = in_order_of(ecl, inputs["exposure_risk"], "exposure_id")
    old = {name: total(risk[name][failed]) for name in CAPITAL}
    held = totals.filter(like="new_") * (terms.defaults == "held")
    # The best estimate of a new default's loss is the stressed one that it is provided for at.
    held["new_irb_expected_loss"] = held[["new_irb_expected_loss", "new_loss"]].max(axis=1)
    provided = np.column_stack(
        [
            *(totals[f"stage_{n}_ecl"] + total(ecl["overlay"][ecl["stage"] == n]) for n in (1, 2)),
            held["new_loss"] + total(ecl["ecl"][failed]),
        ]
    )
    defaults, losses = (np.diff(totals[name], prepend=0) for name in ("new_ead", "new_loss"))
    written_off = losses * (terms.defaults == "replaced")
    impairment = np.diff(provided.sum(axis=1), prepend=total(ecl["ecl"])) + written_off
    income = QUARTER * (terms.income + terms.income_rate * totals["drawn"].to_numpy())
    profit = income - impairment
    kept = np.minimum(profit, profit * (1 - terms.tax_rate) * (1 - terms.payout))
    performing = (totals["stage_1_ead"] + totals["stage_2_ead"]).to_numpy()
    at_risk = performing + defaults * (terms.defaults == "held")
    flows = {
        "defaults": defaults,
        "default_rate": np.divide(defaults, at_risk, out=0 * defaults, where=at_risk > 0),
        "lgd": np.divide(losses, defaults, out=0 * losses, where=defaults > 0),
        "credit_loss": losses,
        "cumulative_credit_loss": totals["new_loss"].to_numpy(),
        "impairment": impairment,
        "income": income,
        "retained_profit": kept,
    }
    old_ead = total(ecl["ead"][failed])
    for at, end in enumerate(ends):
        pools = pd.DataFrame({"stage": [1, 2, 3], "defaulted": [False, False, True]}).assign(
            ecl=provided[at],
            ead=[
                totals["stage_1_ead"][at],
                totals["stage_2_ead"][at],
                held["new_ead"][at] + old_ead,
            ],
            # Capital does not tell stage 1 from stage 2, so the first pool has that of both.
            **{n: [totals[n][at], 0, old[n] + held[f"new_{n}"][at]] for n in CAPITAL},
        )
        capital = capital_adequacy(pools, end.item(), inputs, kept[: at + 1].sum())
        yield {name: values[at] for name, values in flows.items()} | bank_totals(pools, capital)

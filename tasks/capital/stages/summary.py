"""The bank's capital ratios."""

import pandas as pd

from ....core.frames import Frames, rows_for
from ...engine.stage import Inputs, fallbacks, stage
from ...shared.capital_rules import RULE_SETTINGS
from ..adequacy import ADEQUACY_USES, capital_adequacy, own_funds


@stage(
    needs=("exposure_risk", "capital_rules"),
    uses=("ecl", *ADEQUACY_USES),
    writes=("capital_summary", "fallbacks"),
    settings=("capital.approach", *RULE_SETTINGS),
    dated=True,
)
def capital_summary(inputs: Inputs) -> Frames:
    """Apply the output floor, set expected loss against provisions, and give the ratios."""
    risk, ecl = inputs["exposure_risk"], inputs["ecl"][["exposure_id", "stage", "ecl"]]
    loans = risk.join(rows_for(risk["exposure_id"], ecl, "exposure_id")).fillna({"ecl": 0.0})
    row = capital_adequacy(loans, inputs.as_of, inputs) | {
        "rules": inputs.settings.capital.rules,
        "overrides": inputs["capital_rules"]["overridden"].sum(),
    }
    funds = own_funds(inputs)
    partial = pd.notna(funds["cet1"]) and pd.isna(funds["other_rwa"])
    treatment = "It is not given, so the ratios leave out every risk but this book's."
    return {
        "capital_summary": pd.DataFrame([row]),
        "fallbacks": fallbacks("feeds.own_funds", ["other_rwa"] if partial else [], treatment),
    }

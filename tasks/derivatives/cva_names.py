"""The weight that the basic approach to CVA risk gives each name."""

import numpy as np
import pandas as pd

from ...core.choices.ratings import LETTER_GRADES
from ...core.choices.structured_capital import CvaSector
from ...core.rules.counterparty import BasicCvaRules
from ...models.capital.basic_cva import risk_weight
from ..engine.stage import Inputs
from .rated_names import rated_names


def weighted_names(ids: pd.Series, inputs: Inputs, rules: BasicCvaRules) -> pd.DataFrame:
    """`rated_names` with `cva_sector` and `risk_weight`. `mapped` is false if it fell to other."""
    names, settings = rated_names(ids, inputs), inputs.settings.cva_capital
    grade = names["grade"].to_numpy()
    by_sector = names["sector"].map({key: v.value for key, v in settings.sectors.items()})
    by_class = names["exposure_class"].map(
        {key.value: v.value for key, v in settings.exposure_classes.items()}
    )
    by_sector, by_class = by_sector.astype("str"), by_class.astype("str")
    first = by_sector.fillna(by_class).fillna(CvaSector.OTHER.value)
    second = by_class.fillna(first)
    weights = risk_weight(first, grade, rules), risk_weight(second, grade, rules)
    return names.assign(
        cva_sector=first.where(weights[0] > weights[1], second),
        risk_weight=np.maximum(*weights),
        mapped=by_sector.notna() | by_class.notna(),
        external_rating=names["grade"].map(dict(enumerate(LETTER_GRADES))),
    )

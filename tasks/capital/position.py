"""The book together with all that its capital depends on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.frames import positions
from ...core.rules.schema import Rules
from ...core.settings import Settings
from ...models.arrays import Floats
from ..stage import Inputs
from .parties import described_parties
from .protection import valued_collateral, valued_guarantees
from .rules import rules_of

CAPITAL_USES = ("ratings", "guarantees", "guarantor_risk", "ecl")
"""What `Position.of` reads besides what the book does."""


@dataclass(frozen=True)
class Position:
    """To weigh the book under other PDs or LGDs, `replace` those columns of `book`."""

    settings: Settings
    rules: Rules
    book: pd.DataFrame
    """As `measured_book` gives it."""
    obligors: pd.DataFrame
    """The obligor of each row of `book`."""
    provisions: Floats
    """The specific provision of each row of `book`."""
    pledges: pd.DataFrame
    guarantees: pd.DataFrame
    guarantors: pd.DataFrame
    """The guarantor of each row of `guarantees`."""

    @classmethod
    def of(cls, book: pd.DataFrame, inputs: Inputs) -> "Position":
        rules, parties = rules_of(inputs.settings), described_parties(inputs)
        guarantees = valued_guarantees(book, inputs, rules.mitigation)

        def party(ids: pd.Series) -> pd.DataFrame:
            return parties.take(positions(ids, parties["obligor_id"])).set_axis(ids.index)

        ecl = inputs["ecl"]
        specific = ecl[ecl["stage"].isin(rules.provisions.specific_stages)]
        amounts = np.append(specific["ecl"].to_numpy(float), 0)
        return cls(
            inputs.settings,
            rules,
            book,
            party(book["obligor_id"]),
            amounts[positions(book["exposure_id"], specific["exposure_id"])],
            valued_collateral(book, inputs, rules.mitigation),
            guarantees,
            party(guarantees["guarantor_id"]),
        )

"""The book together with all that its capital depends on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.frames import empty_frame, in_order_of, positions
from ...core.rules.schema import Rules
from ...core.settings import Settings
from ...models.arrays import Floats
from ..book.feeds.mitigants import COLLATERAL, GUARANTEES
from ..book.mitigants import valued_collateral, valued_guarantees
from ..book.parties import PARTY_FEEDS, PARTY_SETTINGS, described_parties
from ..engine.stage import Inputs
from ..shared.capital_rules import RULE_SETTINGS, rules_of

POSITION_USES = (*PARTY_FEEDS, "fx_rates", "collateral", "guarantees", "guarantor_risk", "ecl")
POSITION_SETTINGS = (*PARTY_SETTINGS, *RULE_SETTINGS)
"""What `Position.of` reads, with the date, `book` and `obligor_risk`."""


@dataclass(frozen=True)
class Position:
    """To weigh the book under other PDs or LGDs, `replace` those columns of `book`."""

    settings: Settings
    rules: Rules
    book: pd.DataFrame
    obligors: pd.DataFrame
    """The obligor of each row of `book`."""
    provisions: Floats
    """The specific provision of each row of `book`."""
    pledges: pd.DataFrame
    guarantees: pd.DataFrame
    guarantors: pd.DataFrame
    """The guarantor of each row of `guarantees`."""

    @classmethod
    def of(cls, inputs: Inputs) -> "Position":
        book, ecl = inputs["book"], inputs["ecl"]
        specific = ecl[ecl["stage"].isin(rules_of(inputs.settings).provisions.specific_stages)]
        amounts = np.append(specific["ecl"].to_numpy(float), 0)
        risks = pd.concat([inputs["obligor_risk"], inputs["guarantor_risk"]])
        return cls._with_parties(
            book,
            amounts[positions(book["exposure_id"], specific["exposure_id"])],
            valued_collateral(inputs["collateral"], book, inputs),
            valued_guarantees(inputs["guarantees"], risks, book, inputs),
            inputs,
        )

    @classmethod
    def unsecured(cls, claims: pd.DataFrame, inputs: Inputs) -> "Position":
        """Of rows like those of `book`, which have no provision, collateral or guarantee."""
        collateral, guarantees = empty_frame(COLLATERAL.columns), empty_frame(GUARANTEES.columns)
        return cls._with_parties(
            claims,
            np.zeros(len(claims)),
            valued_collateral(collateral, claims, inputs),
            valued_guarantees(guarantees, inputs["obligor_risk"], claims, inputs),
            inputs,
        )

    @classmethod
    def _with_parties(
        cls,
        book: pd.DataFrame,
        provisions: Floats,
        pledges: pd.DataFrame,
        guarantees: pd.DataFrame,
        inputs: Inputs,
    ) -> "Position":
        parties = described_parties(inputs["obligors"], inputs)

        def party(ids: pd.Series) -> pd.DataFrame:
            return in_order_of(ids.to_frame("obligor_id"), parties, "obligor_id")

        return cls(
            inputs.settings,
            rules_of(inputs.settings),
            book,
            party(book["obligor_id"]),
            provisions,
            pledges,
            guarantees,
            party(guarantees["guarantor_id"]),
        )

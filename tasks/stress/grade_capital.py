"""What each exposure would cost in capital, in each grade and in default."""

from dataclasses import replace

import numpy as np

from ...core.frames import in_order_of
from ...core.threads import in_threads
from ...models.arrays import Bools, Floats, Ints
from ..capital.irb import internal_ratings
from ..capital.position import Position
from ..capital.standardised import standardised
from ..engine.stage import Inputs
from .grades import RatingLadder

CAPITAL = ("sa_rwa", "irb_rwa", "irb_expected_loss")


def capital_by_grade(
    inputs: Inputs, ladder: RatingLadder | None, migrates: Bools, start: Ints, provided: Floats
) -> tuple[list[Floats], Floats]:
    """`CAPITAL` as (measures, exposures): in each grade, and in default with so much provided."""
    book, position = inputs["book"], Position.of(inputs)
    failed = replace(position, book=book.assign(pd=1.0, defaulted=True), provisions=provided)
    if ladder is None or not migrates.any():
        today = in_order_of(book, inputs["exposure_risk"], "exposure_id")
        return [today[list(CAPITAL)].to_numpy().T], _risk_weighted(failed)

    def in_grade(grade: int) -> Position:
        steps = migrates * (grade - start)
        letters = ladder.moved_letters(position.obligors["grade"].to_numpy(), book, steps)
        obligors = position.obligors.assign(grade=letters)
        return replace(position, book=ladder.moved(book, steps), obligors=obligors)

    def weighed(grade: int) -> Floats:
        return _risk_weighted(in_grade(grade) if grade < len(ladder.grades) else failed)

    # Each thread weighs the whole book, which takes memory.
    *by_grade, in_default = in_threads(weighed, range(len(ladder.grades) + 1), threads=2)
    return by_grade, in_default


def _risk_weighted(position: Position) -> Floats:
    sa_rwa = standardised(position).exposures["rwa"].to_numpy(copy=True)
    return np.vstack([sa_rwa, internal_ratings(position).figures[list(CAPITAL[1:])].to_numpy().T])

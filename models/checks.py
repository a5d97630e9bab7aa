"""Refusing arguments for which a model has no answer."""

from enum import StrEnum
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import ModelError

_Choice = TypeVar("_Choice", bound=StrEnum)


def require(valid: ArrayLike, values: ArrayLike, name: str, rule: str) -> None:
    """Raise a ModelError that shows the first value for which `valid` is false."""
    valid, values = np.broadcast_arrays(valid, values)
    if not valid.all():
        raise ModelError(f"{name} is {values[~valid].flat[0]}, but must be {rule}.")


def as_choice(word: str, choices: type[_Choice], name: str) -> _Choice:
    """The choice that a setting's word stands for, or a ModelError that lists the words."""
    try:
        return choices(word)
    except ValueError:
        raise ModelError(f"{name} is {word!r}, but must be one of {', '.join(choices)}.") from None

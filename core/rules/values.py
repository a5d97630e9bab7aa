"""What every part of the rules is made of."""

from itertools import pairwise
from typing import Annotated, dataclass_transform

import pydantic
from pydantic import ConfigDict, Field

Share = Annotated[float, Field(ge=0, le=1)]
Correlation = Annotated[float, Field(ge=0, lt=1)]
Weight = Annotated[float, Field(ge=0, le=12.5)]
Positive = Annotated[float, Field(gt=0)]
Count = Annotated[int, Field(ge=1)]


@dataclass_transform(frozen_default=True)
def rules(cls: type) -> type:
    config = ConfigDict(extra="forbid", allow_inf_nan=False)
    return pydantic.dataclasses.dataclass(cls, frozen=True, config=config)


def require_rising(values: tuple, name: str) -> None:
    if any(earlier >= later for earlier, later in pairwise(values)):
        raise ValueError(f"{name} must rise")

"""The errors that Lossbook raises on purpose. Each message gives the place, value and remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class LossbookError(Exception):
    """The root of every error that a user can act on."""


class SettingsError(LossbookError):
    """The project's settings, feed SQL or suites are wrong."""


class DefinitionError(SettingsError):
    """A stage, a feed, a table or a plug-in is declared wrongly, or breaks its declaration."""


class DataError(LossbookError):
    """Delivered data cannot be used. Trying again without changing it will not help."""


class ModelError(LossbookError, ValueError):
    """A model was given arguments for which it has no trustworthy answer."""


class WarehouseError(LossbookError):
    """The warehouse cannot be read or written, or does not hold what was asked for."""


class CatalogBehind(WarehouseError):
    """What is committed stands, but `warehouse.duckdb` does not show it."""


class ServiceError(LossbookError):
    """A Prefect server or Dask scheduler cannot be started or reached."""


def is_passing(error: BaseException) -> bool:
    """Whether trying again later could help. It cannot with bad data or settings."""
    return not isinstance(error, SettingsError | DataError | ModelError)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all if none is near."""
    choices = sorted(known)
    nearest = get_close_matches(word, choices, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from: {', '.join(choices)}."

"""Words that agree with a number, and lists that are cut short."""

from collections.abc import Sequence


def counted(number: float, one: str, many: str | None = None) -> str:
    """`1 row` and `1,200 rows`. Give `many` where it is not `one` with an s: `rows are`."""
    return f"{number:,.15g} {one if number == 1 else many or f'{one}s'}"


def treated(number: int, what: str, effect: str = "their EAD") -> str:
    """The treatment of a fallback that serves so many. `what` and `effect` are in the plural."""
    if number == 1:
        return (
            f"Such cases {what}. There is one, and the effect is {effect.replace('their', 'its')}."
        )
    return f"These {number:,} {what}. The effect is {effect}."


def few(items: Sequence[str], most: int) -> list[str]:
    """The first `most`, and then `and 12 more`. One too many is shown, as it takes no more room."""
    more = len(items) - most
    return list(items) if more <= 1 else [*items[:most], f"and {more:,} more"]


def with_count(message: str, cases: int) -> str:
    """A message about the first of so many cases."""
    return f"{message} ({cases - 1:,} more like it)" if cases > 1 else message

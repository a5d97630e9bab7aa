"""Words that agree with a number."""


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

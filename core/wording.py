"""Words that agree with a number."""


def counted(number: int, one: str, many: str | None = None) -> str:
    """`1 row` and `1,200 rows`. Give `many` where it is not `one` with an s: `rows are`."""
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"

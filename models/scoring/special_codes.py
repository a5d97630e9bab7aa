"""Numbers that stand for a message, such as a score of -9999 for no record."""

import numpy as np

from ..arrays import Bools, Floats, Ints

_FEWEST_REPEATS = 5
_MOST_CODES = 5
# With fewer different values than this, a characteristic is a scale whose steps may be uneven.
_FEWEST_AMOUNTS = 10


def find_codes(numbers: Floats) -> Floats:
    """The codes that are plain to see among finite numbers. They lie outside all the others.

    They are a run of nines, a few whole negatives beside amounts, or heaps that stand far apart.
    """
    values, counts = np.unique(numbers, return_counts=True)
    is_code = np.zeros(len(values), bool)
    for rule in (_nines, _negatives, _heaps):
        rest = np.flatnonzero(~is_code)
        is_code[rest] = rule(values[rest], counts[rest])
    return values[is_code]


def far_nines(numbers: Floats, lowest: float, highest: float) -> Bools:
    """Whether each is a run of nines that lies further from a range than the range is wide."""
    return _is_nines(numbers) & (_beyond(numbers, lowest, highest) > highest - lowest)


def _nines(values: Floats, counts: Ints) -> Bools:
    shaped = _is_nines(values)
    if shaped.all():
        return np.zeros(len(values), bool)
    lowest, highest = values[~shaped][[0, -1]]
    apart = _beyond(values, lowest, highest) > (highest - lowest) / 10
    return far_nines(values, lowest, highest) | (shaped & apart & (counts >= _FEWEST_REPEATS))


def _negatives(values: Floats, counts: Ints) -> Bools:
    negative = values < 0
    whole = (values[negative] % 1 == 0).all() and (counts[negative] >= _FEWEST_REPEATS).all()
    few = negative.sum() <= _MOST_CODES and (~negative).sum() >= 2 * _FEWEST_AMOUNTS
    return negative & (whole and few)


def _heaps(values: Floats, counts: Ints) -> Bools:
    """At each end, the repeated values that are further from the rest than half of its range."""
    found = np.zeros(len(values), bool)
    for low, high in sorted(np.ndindex(_MOST_CODES + 1, _MOST_CODES + 1), key=sum):
        stop = len(values) - high
        if stop - low < _FEWEST_AMOUNTS:
            continue
        lowest, highest = values[[low, stop - 1]]
        outside = _beyond(values, lowest, highest)
        plain = (outside > (highest - lowest) / 2) & (counts >= _FEWEST_REPEATS)
        if plain.sum() == low + high:
            found = plain
    return found


def _is_nines(numbers: Floats) -> Bools:
    """99, -999, 9998 or 99999.99: within ten below a power of ten, or within two below 100."""
    size = np.abs(np.nan_to_num(numbers, posinf=0, neginf=0))
    short = 10 ** np.ceil(np.log10(np.maximum(size, 100))) - size
    return (short > 0) & (short <= np.where(size < 100, 2, 10))


def _beyond(numbers: Floats, lowest: float, highest: float) -> Floats:
    return np.maximum(lowest - numbers, numbers - highest)

"""Finds names that differ only in case, spacing, punctuation, accents or leading zeros."""

import string

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from .frames import compute, positions

_SIGNS = "+<>=%$~"
"""These tell names apart: `A+` is not `A`."""
_IGNORED = bytes({*range(128)} - {*f"{string.ascii_letters}{string.digits}{_SIGNS}".encode()})
_END = 0xFF
"""No UTF-8 text has this byte."""
_LETTERS = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "\u0131": "i"}
_ZERO = ord("0")


def folded(names: pd.Series) -> pd.Series:
    """What two spellings of one name have in common. It works on all their bytes at once."""
    texts = _simplified(names.astype("str").fillna("").str.replace(" and ", "&"))
    binary = pa.chunked_array(pa.array(texts)).cast(pa.large_binary()).combine_chunks()
    one_list = pa.LargeListArray.from_arrays([0, len(binary)], binary)
    end = bytes([_END])
    joined = compute.binary_join(one_list, pa.scalar(end, pa.large_binary()))[0].as_py() + end
    data = _without_leading_zeros(np.frombuffer(joined.lower().translate(None, _IGNORED), np.uint8))
    ends = np.flatnonzero(data == _END)[: len(texts)]
    offsets = np.concatenate([[0], ends - np.arange(len(ends))])
    buffers = pa.py_buffer(offsets), pa.py_buffer(data[data != _END])
    keys = pa.LargeStringArray.from_buffers(len(texts), *buffers)
    return pd.Series(keys, names.index, dtype="str")


def first_spellings(names: pd.Series) -> NDArray[np.int64]:
    """For each of some distinct names, the position of the first that folds to the same."""
    keys = folded(names)
    own = np.arange(len(names))
    if (distinct := compute.count_distinct(pa.array(keys)).as_py()) == len(keys) or not distinct:
        return own
    return np.where(keys == "", own, positions(keys, keys))


def same_numbers(names: pd.Series, others: pd.Series) -> NDArray[np.bool_]:
    """In one list, `L1-12` and `L11-2` are two names, though they fold to one."""
    first, second = (
        folded(texts.str.replace(r"([0-9])[^\pL\pN]+([1-9]|0+[0-9])", r"\1~\2", regex=True))
        for texts in (names, others)
    )
    return first.to_numpy() == second.to_numpy()


def near_spellings(names: pd.Series, among: pd.Series) -> pd.Series:
    """For each name, the first of the others that folds to the same, if any."""
    keys = folded(names)
    found = np.where(keys == "", -1, positions(keys, folded(among)))
    return among.astype("str").reset_index(drop=True).reindex(found).set_axis(names.index)


def _simplified(texts: pd.Series) -> pd.Series:
    """The few that need more than ASCII's rules: accents, a minus, a number exported as 12.0."""
    odd = texts.str.endswith(("-", ".0")) | texts.str.startswith("-") | ~texts.str.isascii()
    if not odd.any():
        return texts
    plain = pd.Series(compute.utf8_normalize(pa.array(texts[odd]), "NFKD"), dtype="str").str.lower()
    for letter, spelt in _LETTERS.items():
        plain = plain.str.replace(letter, spelt)
    for pattern, spelt in (
        (r"[\x{300}-\x{36f}\pZ\p{Cf}]", ""),
        (r"^([0-9]+)\.0$", r"\1"),
        (r"^\p{Pd}([0-9])", r"~\1"),
        (r"([\pL\pN])\p{Pd}$", r"\1~"),
        (r"[^\PP%]", ""),
    ):
        plain = pd.Series(compute.replace_substring_regex(pa.array(plain), pattern, spelt))
    mask = pa.array(odd.to_numpy())
    whole, some = (
        pa.chunked_array(pa.array(t.astype("str"))).combine_chunks() for t in (texts, plain)
    )
    return pd.Series(compute.replace_with_mask(whole, mask, some), dtype="str")


def _without_leading_zeros(data: NDArray[np.uint8]) -> NDArray[np.uint8]:
    is_digit = data - np.uint8(_ZERO) < 10
    padding = np.append((data[:-1] == _ZERO) & is_digit[1:], False)
    at = np.flatnonzero(padding & ~np.roll(is_digit, 1))
    kept = np.ones(len(data), dtype=bool)
    while len(at):
        kept[at] = False
        at = at[padding[at + 1]] + 1
    return data[kept]

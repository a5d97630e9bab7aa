"""Reads numbers as people write them. The decimal mark is decided for a whole column."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from ...core.columns import Kind
from ...core.frames import compute
from ...core.settings.sources import Unit

PLAIN = r"-?[0-9]+(?:\.[0-9]+)?"
AMBIGUOUS = r"-?[1-9][0-9]{0,2}\.[0-9]{3}"
_SIGN = r"[A-Z]{3}|[A-Z]{0,2}\$|[€£¥₹]"
_CODES = {
    **{"€": "EUR", "₹": "INR", "US$": "USD", "R$": "BRL", "S$": "SGD", "NT$": "TWD", "MX$": "MXN"},
    **{"A$": "AUD", "AU$": "AUD", "C$": "CAD", "CA$": "CAD", "HK$": "HKD", "NZ$": "NZD"},
}
_PARTS = (
    rf"^(?P<open>\(?) ?(?P<sign>[-+]?) ?(?P<before>{_SIGN}|) ?(?P<inner>[-(]?)"
    r"(?P<digits>[0-9.,' ]*[0-9]\.?)(?:[eE]\+?(?P<exponent>-?[0-9]{1,3}))?"
    rf" ?(?P<after>%|(?i:bps?)|{_SIGN}|) ?(?P<close>\)?)(?P<minus>-?)$"
)
_POINT = (
    r"[0-9]+\.?[0-9]*|\.[0-9]+"
    r"|[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?: [0-9]{3})+|(?:'[0-9]{3})+)(?:\.[0-9]*)?"
    r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]*)?"
)
_COMMA = (
    r"[0-9]+(?:,[0-9]+)?|,[0-9]+"
    r"|[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+|(?: [0-9]{3})+|(?:'[0-9]{3})+)(?:,[0-9]+)?"
)


class Spellings:
    """The distinct texts of a column. Plain ones, nearly always all, need not be taken apart."""

    def __init__(self, text: pd.Series) -> None:
        self._text = text
        is_plain = text.str.fullmatch(PLAIN)
        self._plain = plain = text[is_plain]
        self._odd = None if is_plain.all() else _take_apart(text[~is_plain])

        self.ambiguous = text.str.fullmatch(AMBIGUOUS)
        """Such as 1,234, which is well formed under either mark and differs."""
        counts = {".": plain.str.contains(".", regex=False).sum() - self.ambiguous.sum(), ",": 0}
        self.currency_signs = text[:0]
        """Of the texts that have one."""
        if odd := self._odd:
            point, comma = odd.with_point, odd.with_comma
            marked = odd.parts["digits"].str.contains(r"[.,]")
            self.ambiguous[~is_plain] = point & comma & marked
            counts = {".": counts["."] + (point & ~comma).sum(), ",": (comma & ~point).sum()}
            self.currency_signs = odd.currency_signs[odd.currency_signs != ""]
        self.evidence = {mark: int(count) for mark, count in counts.items() if count}
        """How many texts each mark alone can explain."""

    def numbers(self, mark: str, kind: Kind, unit: Unit | None) -> pd.Series:
        """The values in the column's own unit, or NaN."""
        odd, text = self._odd, self._text
        # Among 4% and 5%, a bare 0.5 could be either.
        mostly_signed = odd is not None and 2 * odd.has_unit.sum() >= len(text)
        doubt = mostly_signed and unit is None and kind is not Kind.BASIS_POINTS
        if mark == "," or doubt:
            return _to_numbers(_take_apart(text), mark, kind, unit, doubt_bare=doubt)
        shift = _shift(kind, unit)
        values = _cast(self._plain + f"e{shift}" if shift else self._plain, kind)
        if odd is None:
            return values
        others = _to_numbers(odd, mark, kind, unit, doubt_bare=False)
        return pd.concat([values, others]).reindex(text.index)


@dataclass(frozen=True)
class _Parts:
    """Texts taken apart. `digits` is empty for what is no number."""

    parts: pd.DataFrame
    with_point: pd.Series
    """Which are well formed if the decimal mark is a point."""
    with_comma: pd.Series

    @property
    def has_unit(self) -> pd.Series:
        return self.parts["after"].str.fullmatch(r"%|(?i:bps?)")

    @property
    def currency_signs(self) -> pd.Series:
        return self.parts["before"] + self.parts["after"].mask(self.has_unit, "")


def _take_apart(text: pd.Series) -> _Parts:
    odd = text.str.replace("[\xa0\u202f\u2009]", " ", regex=True)
    if odd.str.contains("[\uff01-\uff5e]").any():  # Full-width digits and signs.
        odd = odd.str.translate({code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)})
    odd = odd.str.replace("\u2212", "-").str.replace("\u2019", "'")
    found = compute.extract_regex(pa.chunked_array(pa.array(odd)).cast(pa.string()), _PARTS)
    pieces = pa.table({"": found}).flatten().to_pandas().set_axis(odd.index)
    parts = pieces.rename(columns=lambda name: name[1:]).astype("str").fillna("")

    brackets = parts["open"] + parts["inner"].str.replace("-", "") + parts["close"]
    signs = parts["sign"] + parts["inner"].str.replace("(", "") + parts["minus"] + brackets
    digits = parts["digits"].str.strip().where(signs.isin(["", "+", "-", "()"]), "")
    parts = parts.assign(digits=digits, negative=signs.isin(["-", "()"]))
    scientific = parts["exponent"] != ""
    point, comma = digits.str.fullmatch(_POINT), digits.str.fullmatch(_COMMA)
    # Nobody groups thousands before an exponent.
    return _Parts(
        parts,
        point & ~(scientific & digits.str.contains(",", regex=False)),
        comma & ~(scientific & digits.str.contains(".", regex=False)),
    )


def _shift(kind: Kind, unit: Unit | None) -> int:
    """Units shift the exponent of the text, so that 4.33% is the very float that 0.0433 is."""
    own = Unit.BP if kind is Kind.BASIS_POINTS else Unit.ONES
    return 0 if unit is None or unit is Unit.ONES else unit.exponent - own.exponent


def _to_numbers(
    spelt: _Parts, mark: str, kind: Kind, unit: Unit | None, *, doubt_bare: bool
) -> pd.Series:
    parts, signed = spelt.parts, spelt.has_unit
    valid = spelt.with_point if mark == "." else spelt.with_comma
    of_sign = np.where(parts["after"] == "%", _shift(kind, Unit.PERCENT), _shift(kind, Unit.BP))
    shift = np.where(signed, of_sign, _shift(kind, unit))
    if kind in (Kind.AMOUNT, Kind.INTEGER):
        valid = valid & ~signed
    if kind in (Kind.FRACTION, Kind.BASIS_POINTS, Kind.INTEGER):
        valid = valid & (spelt.currency_signs == "")
    if doubt_bare:
        valid = valid & (signed | parts["digits"].str.fullmatch(r"[0.,]+"))

    digits = parts["digits"].where(valid).str.replace(rf"[^0-9{mark}]", "", regex=True)
    digits = digits.str.replace(",", ".") if mark == "," else digits
    if (written := parts["exponent"] != "").any():
        shift = shift + parts["exponent"].where(written, "0").astype("int64").to_numpy()
    if shift.any():
        digits = digits + "e" + pd.Series(shift, parts.index).astype("str")
    return _cast(digits.astype("str"), kind) * np.where(parts["negative"], -1, 1) + 0.0


def _cast(digits: pd.Series, kind: Kind) -> pd.Series:
    values = pa.chunked_array(pa.array(digits)).cast(pa.float64()).to_numpy() + 0.0
    usable = np.isfinite(values)
    if kind is Kind.INTEGER:
        usable &= (values == np.round(values)) & (np.abs(values) < 2**53)
    return pd.Series(np.where(usable, values, np.nan), digits.index)


def contradicts(signs: pd.Series, currency: pd.Series) -> pd.Series:
    """Whether a sign such as € beside an amount cannot be that of the row's currency."""
    code = signs.replace(_CODES)
    return (
        (code.str.fullmatch(r"[A-Z]{3}") & (code != currency))
        | ((code == "£") & ~currency.str.endswith("P"))
        | ((code == "¥") & ~currency.isin(["JPY", "CNY", "CNH"]))
        | (code.str.endswith("$") & currency.isin(["EUR", "GBP", "JPY", "CHF", "CNY", "INR"]))
        # Any other sign is at least not that of these three.
        | (~code.str.fullmatch(rf"{_SIGN}|") & currency.isin(["USD", "EUR", "GBP"]))
    )

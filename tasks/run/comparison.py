"""Says how far two versions of a table are apart."""

from collections.abc import Sequence

import pandas as pd

from ...core.wording import counted


def largest_difference(before: pd.DataFrame, after: pd.DataFrame, key: Sequence[str]) -> str:
    """The number that moves most against its column's scale, and a count of all else."""
    key = [name for name in key if name in before]
    shared = [name for name in before.columns if name in after and name not in key]
    both = before.merge(after, how="outer", on=key, suffixes=("", " after"), indicator=True)
    paired = both[both["_merge"] == "both"]
    findings, gaps = [], []
    for name in shared:
        old, new = paired[name], paired[f"{name} after"]
        differs = ~((old == new) | (old.isna() & new.isna()))
        if pd.api.types.is_float_dtype(old) and (gap := (new - old).abs().fillna(0)).any():
            gaps.append((gap.max() / max(old.abs().max(), new.abs().max()), name, gap.argmax()))
        elif differs.any():
            findings.append(f"{name} differs in {counted(differs.sum(), 'row')}")
    if gaps:
        _, name, position = max(gaps)
        row = paired.iloc[position]
        old, new, where = float(row[name]), float(row[f"{name} after"]), row[key].dropna()
        findings.insert(
            0,
            f"the largest difference is {abs(new - old):.3g}, in {name} for "
            f"{' '.join(map(str, where))}: {old!r} became {new!r}",
        )
    if unpaired := len(both) - len(paired):
        findings.append(f"{counted(unpaired, 'row is', 'rows are')} in only one of them")
    if columns := sorted({*before.columns} ^ {*after.columns}):
        findings.append(f"only one has {', '.join(columns)}")
    return "; ".join(findings) or "the rows are equal but in another order"

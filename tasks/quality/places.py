"""The file and line that a selected row comes from."""

import pandas as pd

from ...store.inputs.selection import Selection


def files_of(selection: Selection, rows: pd.DataFrame) -> pd.DataFrame:
    """The file of each row, and the hash of the version of it that its line refers to."""
    current = {held.delivery.stream: held.delivery for held in selection.current}
    streams = {n: selection.held[n].delivery.stream for n in selection.contributions}
    return pd.DataFrame(
        {
            "file": rows["_delivery"].map({n: file for n, (file, _) in streams.items()}),
            "file_hash": rows["_delivery"].map({n: current[s].sha256 for n, s in streams.items()}),
        }
    )


def place_of(selection: Selection, rows: pd.DataFrame) -> str:
    """That of the first row."""
    return places(files_of(selection, rows[:1])["file"], rows["_line"][:1]).iloc[0]


def places(files: pd.Series, lines: pd.Series) -> pd.Series:
    """A row that feed SQL made of several has no line."""
    return files.astype("str") + (" line " + lines.astype("Int64").astype("str")).fillna("")

"""All that a sheet says about its cells beside their stored values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .number_formats import Section


@dataclass(frozen=True)
class Markup:
    cells: pd.DataFrame
    """A row for each cell that is more than its stored value.

    `line`, `column`, `number`, `text`, `state`: as in a sheet, but a number has its text too.
    `section`: the place in `sections` of what shows the number.
    `merge`: the area of a cell that another is merged over. It then has that cell's contents, and
    `from_line` and `from_column` say where that is.
    `sum_of`: the cells, in the cell's own column, that its formula adds up.
    `calculated`, `struck`, `concealed`: it is a formula's; is struck through; does not show.
    `as_text`: it is text that looks like a number, in a column of numbers.
    """
    sections: Sequence[Section]
    hidden_lines: NDArray[np.integer]
    struck_lines: NDArray[np.integer]
    hidden_columns: Mapping[int, str]
    """By position: the header, once that is known."""
    from_1904: bool
    uncalculated: bool
    manual: bool

    def under(self, headers: Mapping[int, str]) -> "Markup":
        """Of the columns at those positions. Each cell gains its column's `header`."""
        cells = self.cells[self.cells["column"].isin(list(headers))]
        names = pd.Series(headers, dtype="str").reindex(cells["column"]).array
        hidden = {n: headers[n] for n in self.hidden_columns if n in headers}
        return replace(self, cells=cells.assign(header=names), hidden_columns=hidden)

    def where(self, marks: pd.DataFrame, test: Callable[[Section], object]) -> pd.DataFrame:
        """The cells whose section passes the test."""
        passes = np.array([bool(test(section)) for section in self.sections])
        return marks[passes[marks["section"]]]

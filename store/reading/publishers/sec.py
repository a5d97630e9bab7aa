"""Rating histories as agencies disclose them under the SEC's Rule 17g-7."""

import pandas as pd

from ..context import Context, excerpt
from ..header import normalised
from .doubts import doubt

_A_DATE = r".*\d.*\d.*", "a date"
_FORMS = {
    "file_creating_date": _A_DATE,
    "rating_action_date": _A_DATE,
    "maturity_date": _A_DATE,
    "issued_paid": (r"(?i)true|false|yes|no|[01yn]", "true or false"),
    "rating_action_class": (r"[A-Z]{2}", "a code such as NW, UP or DG"),
    "object_type_rated": (r"(?i)instrument|program|shelf|other", "Instrument, Program or Shelf"),
    "obligor_identifier_schema": (r"\D+", "the name of a scheme, such as NRSRO"),
    "central_index_key": (r"[\d.]+", "a number"),
}


def check_17g7(text: pd.DataFrame, _: pd.DataFrame, context: Context) -> None:
    """A row that has slipped may be taken for an instrument's, and filtered out unseen."""
    forms = {normalised(name): form for name, form in _FORMS.items()}
    faults = []
    for header, cells in text.items():
        if form := forms.get(normalised(str(header))):
            odd = cells[(cells != "") & ~cells.str.fullmatch(form[0])]
            faults.append(pd.DataFrame({"header": header, "cell": odd, "form": form[1]}))
    if faults:
        doubt(
            pd.concat(faults).sort_index(kind="stable").reset_index(names="_line"),
            lambda row: (
                f"{row.header} is {excerpt(row.cell)}, where Rule 17g-7 has {row.form}. "
                "The columns may have slipped, so the row may be misread or left out. Download the "
                "file again."
            ),
            context,
        )

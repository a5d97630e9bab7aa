"""Writes the workbooks of docs/tutorial.md to a folder. Every name and figure is invented."""

import sys
from datetime import date, timedelta
from pathlib import Path

from xlsxwriter import Workbook

HEADER = ("Loan No", "Customer", "Industry", "Balance", "Loss rate", "Ends", "Default prob")
BOOK = (
    ("L1", "Alder Mills", "Paper", 4200, 45, date(2032, 6, 30), 1.2),
    ("L2", "Alder Mills", "Paper", 800, 60, date(2031, 3, 31), 1.2),
    ("L3", "Birch Foods", "Retail", 2500, 40, date(2033, 12, 31), 0.8),
    ("L4", "Cedar Power", "Energy", 6000, 35, date(2036, 9, 30), 0.4),
    ("L5", "Damson Stores", "Retail", 1500, 55, date(2031, 6, 30), 3.0),
    ("L6", "Elm Freight", "Transport", 3000, 45, date(2032, 12, 31), 2.0),
)
NEW_LOAN = ("L7", "Fir Wind", "Energy", 2000, 35, date(2035, 3, 31), 1.0)


def changed(book: tuple, loan: str, header: str, value: object) -> tuple:
    at = HEADER.index(header)
    return tuple((*row[:at], value, *row[at + 1 :]) if row[0] == loan else row for row in book)


def write(folder: Path, day: date, book: tuple) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with Workbook(folder / f"loans_{day}.xlsx", {"default_date_format": "dd/mm/yyyy"}) as workbook:
        sheet = workbook.add_worksheet("Loans")
        sheet.set_column(0, len(HEADER), 15)
        sheet.write(0, 0, "Corporate loans, in thousands")
        for line, row in enumerate((HEADER, *book), start=2):
            sheet.write_row(line, 0, row)


inbox = Path(sys.argv[1] if sys.argv[1:] else "inbox")
friday, monday = date(2025, 6, 27), date(2025, 6, 30)
later_book = (*changed(changed(BOOK, "L4", "Balance", 5000), "L6", "Default prob", 4.0), NEW_LOAN)
write(inbox, friday, changed(BOOK, "L5", "Balance", "tbc"))
write(inbox / "mended", friday, BOOK)
write(inbox, monday, later_book)
# A scheduled run takes its date from the clock. These days cover it, even after a weekend.
for days in range(5):
    write(inbox / "recent", date.today() - timedelta(days), later_book)

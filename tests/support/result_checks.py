"""Holds a stage's tables to their suites."""

from datetime import date

from lossbook.core.frames import to_arrow
from lossbook.core.tables import all_tables
from lossbook.tasks.quality.results import check_results


def failed_checks(tables):
    held = {name: to_arrow(rows, all_tables()[name].columns) for name, rows in tables.items()}
    return {found.check_name for found in check_results(held, date.min, {}) if not found.passed}

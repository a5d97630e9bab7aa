"""Why the figures of one run differ from another's."""

from ..choices.explain import MEASURES, Part
from ..columns import Column, Kind
from .definition import Table

_OF_THE_PAIR = (
    Column("from_run_id", Kind.TEXT, "The run that the change starts from."),
    Column("from_as_of", Kind.DATE, "Its date."),
    Column("to_run_id", Kind.TEXT, "The run that it ends with."),
    Column("to_as_of", Kind.DATE, "Its date."),
    Column("measure", Kind.KEYWORD, f"One of {', '.join(MEASURES)}."),
)

# A tuple, so that discovery does not take them for tables of a run.
EXPLANATION_TABLES = (
    Table(
        "explanations",
        "One row for each cause of the change in each measure, for each pair of runs that has been "
        "explained.",
        (
            *_OF_THE_PAIR,
            Column("step", Kind.INTEGER, "The order in which the causes are applied."),
            Column("part", Kind.KEYWORD, f"The cause: {', '.join(Part)}."),
            Column("before", Kind.AMOUNT, "The measure before it. The first is the first run's."),
            Column("after", Kind.AMOUNT, "The measure after it. The last is the second run's."),
            Column("change", Kind.AMOUNT, "after - before, in base currency."),
            Column("std_error", Kind.AMOUNT, "That of a simulated change.", optional=True),
            Column("note", Kind.TEXT, "Which settings or inputs differ.", optional=True),
            Column(
                "section", Kind.TEXT, "For settings: the section of lossbook.toml.", optional=True
            ),
        ),
        key=("from_run_id", "to_run_id", "measure", "step"),
    ),
    Table(
        "explained_obligors",
        "One row for each of the obligors that moved most in each measure, for each such pair.",
        (
            *_OF_THE_PAIR,
            Column("rank", Kind.INTEGER, "From 1, by the size of the change."),
            Column("obligor_id", Kind.TEXT, "The obligor."),
            Column("name", Kind.TEXT, "Its name.", optional=True),
            Column("before", Kind.AMOUNT, "Its share of the measure in the first run."),
            Column("after", Kind.AMOUNT, "That in the second."),
            Column("change", Kind.AMOUNT, "after - before, in base currency."),
            Column("std_error", Kind.AMOUNT, "That of a simulated change.", optional=True),
            Column(
                "main_part",
                Kind.KEYWORD,
                "Its largest cause. Null for economic capital, which all obligors move.",
                optional=True,
            ),
            Column("main_change", Kind.AMOUNT, "What that cause alone did.", optional=True),
        ),
        key=("from_run_id", "to_run_id", "measure", "rank"),
    ),
)

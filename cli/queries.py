"""`sql`, `audit` and `runs`. They import neither Prefect nor Great Expectations."""

import sys
from datetime import date
from typing import Annotated

import typer

from ..core.errors import suggestion
from .options import DEFAULT, Format, OutputFormat, Profile, date_option, open_warehouse
from .output import say, show


def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="A query, or - to read one from standard input.")],
    form: OutputFormat = Format.TABLE,
) -> None:
    """Run read-only SQL on the warehouse."""
    from ..store.catalog.query import answer

    show(answer(open_warehouse(context), sys.stdin.read() if query == "-" else query), form)


def runs(
    context: typer.Context,
    as_of: Annotated[date | None, date_option("--as-of", "Only this business date.")] = None,
    limit: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Only the latest N.")
    ] = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """List the runs, published or not."""
    from ..sql import statement
    from ..store.catalog.query import answer

    warehouse = open_warehouse(context)
    if form is Format.TABLE and not warehouse.ledger().entries:
        say("There is no run yet. Start with lossbook run.")
        return
    show(answer(warehouse, statement("catalog/runs"), {"as_of": as_of, "most": limit}), form)


def audit(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(help="The query. Unset, list them.")] = None,
    value: Annotated[
        str | None, typer.Argument(help="The exposure, obligor, file or run that it is about.")
    ] = None,
    run: Annotated[
        str | None, typer.Option("--run", metavar="RUN", help="Unset, the latest run.")
    ] = None,
    show_sql: Annotated[bool, typer.Option("--sql", help="Print the query itself.")] = False,
    profile: Profile = DEFAULT,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Run a named audit query."""
    from ..store.catalog.query import answer
    from ..tasks.run.audit import audit_parameters, audit_queries

    queries = audit_queries()
    if name is None:
        for known, text in queries.items():
            say(f"{known:16}{_about(text)}")
        return
    if name not in queries:
        raise typer.BadParameter(f"There is no query {name}. {suggestion(name, queries)}")
    query = queries[name]
    if show_sql:
        say(query.rstrip())
        return
    takes_value = "$value" in query or "$file" in query
    if takes_value and value is None:
        raise typer.BadParameter(f"{name} needs a value. {_about(query)}")
    if not takes_value:
        run = run or value
    if run and "$run" not in query:
        raise typer.BadParameter(f"{name} is about every run, and takes none.")
    warehouse = open_warehouse(context)
    warehouse.ledger().require_entries(warehouse.root)
    parameters = audit_parameters(query, context.obj, warehouse, profile, run, value)
    show(answer(warehouse, query, parameters), form)


def _about(query: str) -> str:
    """The comment on its first line."""
    return query.splitlines()[0].removeprefix("-- ")

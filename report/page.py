"""Puts the sections of a run's page in order, and renders them."""

import base64
import hashlib
import re
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined, Template

from . import templates, wording
from .blocks import Absent, Section, Table
from .charts import Bar
from .sections import (
    attention,
    backtests,
    capital,
    change,
    concentrations,
    contributors,
    counterparties,
    headline,
    losses,
    provenance,
    provisions,
    quality,
    ratings,
    stress,
)
from .source import Catalog, Source

_OF_THE_RISK = (
    change.change,
    headline.trends,
    losses.losses,
    contributors.contributors,
    concentrations.concentrations,
    ratings.ratings,
    capital.capital,
    provisions.provisions,
    stress.stress,
    counterparties.counterparties,
    backtests.backtests,
)
_LONGEST_TEXT = 1000
# Controls, halves of characters, and what turns the direction of the text that follows.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def render_page(catalog: Catalog, run_id: str, before_id: str | None, title: str) -> str:
    """`before_id` is the run that changes are measured from."""
    source = Source(catalog, run_id, before_id)
    made = [make(source) for make in _OF_THE_RISK] if source.published else []
    absent = [part for part in made if isinstance(part, Absent)]
    made += [quality.quality(source), provenance.provenance(source, absent)]
    return _template().render(
        title=title,
        run=source.run,
        before=source.before,
        tiles=headline.tiles(source) if source.published else [],
        findings=attention.findings(source) if source.published else [],
        sections=[part for part in made if isinstance(part, Section)],
    )


def _text_of(name: str) -> str:
    return files(templates).joinpath(name).read_text(encoding="utf-8")


def _shown(value: Any) -> Any:
    """A cell of a user's file can be of any length, and hold any character."""
    if type(value) is not str:
        return value
    cut = value if len(value) <= _LONGEST_TEXT else f"{value[:_LONGEST_TEXT]}…"
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", cut)


@cache
def _template() -> Template:
    environment = Environment(
        loader=FunctionLoader(_text_of),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.tests["bar"] = lambda content: isinstance(content, Bar)
    environment.filters["long_date"] = wording.long_date
    environment.filters["anchor"] = lambda title: title.lower().replace(" ", "-")
    css = _text_of("page.css")
    digest = base64.b64encode(hashlib.sha256(css.encode()).digest()).decode()
    return environment.get_template("page.html", globals={"css": css, "css_hash": digest})

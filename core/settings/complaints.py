"""What is wrong with a setting's value, in the words of a TOML file and not of pydantic."""

import re
from collections.abc import Sequence
from typing import Any

from pydantic_core import ErrorDetails

from ..errors import suggestion

_KINDS = {
    "bool": "true or false, without quotes",
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "string": "text in quotes",
    "date": "a date, such as 2024-03-28",
    **dict.fromkeys(("tuple", "list", "set", "frozen"), "a list in square brackets"),
    **dict.fromkeys(("dict", "model", "mapping"), "a table of names and values"),
}
_BOUNDS = {
    "greater_than": "more than {gt:,.15g}",
    "greater_than_equal": "{ge:,.15g} or more",
    "less_than": "less than {lt:,.15g}",
    "less_than_equal": "less than or equal to {le:,.15g}",
}
_PATTERNS = {
    "(rate|fx)": "a currency followed by _rate or _fx, such as EUR_fx",
    "[A-Z]{3}": "a currency's three capital letters, such as EUR",
    "https?": "an address that starts with https://, or env:NAME",
    r"\t": 'one character that is no letter, digit or quote, such as ";" or "\\t"',
}


def complaint(details: Sequence[ErrorDetails]) -> str:
    """`details` are about one value. It has several if it could take several forms."""
    if own := [d["msg"] for d in details if d["type"] in ("value_error", "assertion_error")]:
        return re.sub("^(Value error|Assertion failed), ", "", own[0]).rstrip(".") + "."
    choices = list(dict.fromkeys(choice for detail in details for choice in _choices(detail)))
    forms = list(dict.fromkeys(_form(detail) for detail in details if not _choices(detail)))
    if choices:
        forms.insert(0, f"one of {', '.join(choices)}" if len(choices) > 1 else choices[0])
    hint = suggestion(str(details[0]["input"]).lower(), [c.strip('"') for c in choices])
    return f"it should be {', or '.join(forms)}." + f" {hint}" * hint.startswith("Did")


def as_written(value: Any) -> str:
    """As TOML spells it."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_written, value))}]"
    if isinstance(value, dict):
        return "{ ... }"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()


def _choices(detail: ErrorDetails) -> list[str]:
    expected = detail.get("ctx", {}).get("expected", "")
    return [choice.replace("'", '"') for choice in re.findall(r"'[^']*'|\d+", expected)]


def _form(detail: ErrorDetails) -> str:
    kind, terms = detail["type"], detail.get("ctx", {})
    if kind in _BOUNDS:
        return _BOUNDS[kind].format(**terms)
    if kind == "string_pattern_mismatch":
        known = (words for part, words in _PATTERNS.items() if part in terms["pattern"])
        return next(known, f"text of the form {terms['pattern']}")
    if kind.endswith("too_short"):
        return f"a list of {terms['min_length']} or more" if kind == "too_short" else "filled in"
    if kind == "too_long":
        return f"a list of {terms['max_length']} or fewer"
    return _KINDS.get(kind.partition("_")[0]) or detail["msg"].removeprefix("Input should be ")

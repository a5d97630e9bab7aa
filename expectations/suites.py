"""Loads suites: Lossbook's own, and those of a project. Both are Great Expectations' YAML."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from ..core.errors import SettingsError, suggestion
from ..core.settings.quality import Severity
from ..core.text_files import read_text
from .verdicts import Check

_SEVERITIES = {severity.value: severity for severity in Severity} | {
    "critical": Severity.REFUSE,
    "warning": Severity.WARN,
    "info": Severity.WARN,
}
_SUFFIXES = (".yml", ".yaml", ".json")


def feed_checks(feed: str, severities: Mapping[str, Severity]) -> list[Check]:
    checks = {check.name: check for check in (*built_in("every_feed"), *built_in(f"feeds/{feed}"))}
    for name, severity in severities.items():
        place = f"lossbook.toml: quality.severity.{feed}.{name}"
        if (check := checks.get(name)) is None:
            raise SettingsError(f"{place} names no check. {suggestion(name, checks)}")
        if severity is Severity.REJECT and check.whole_feed:
            raise SettingsError(f'{place} is about no one row. Choose "warn" or "refuse".')
        if severity is Severity.WARN and check.severity is Severity.REJECT and not check.lenient:
            raise SettingsError(
                f'{place} cannot be "warn": no model can use a row that fails it. Mend the rows, '
                "or raise quality.max_rejected_share."
            )
        checks[name] = replace(check, severity=severity)
    return list(checks.values())


@cache
def built_in(name: str) -> tuple[Check, ...]:
    path = Path(__file__).parent / "suites" / f"{name}.yml"
    return _parse(path.read_text(encoding="utf-8"), None) if path.is_file() else ()


def read_project_suites(folder: Path, subjects: Collection[str]) -> dict[str, str]:
    """The text of each suite, by file name. The text goes into the manifest of each run."""
    suites = {}
    for path in sorted(folder.glob("[!.]*")):
        if path.suffix.lower() in _SUFFIXES:
            if path.stem not in subjects:
                hint = suggestion(path.stem, subjects)
                raise SettingsError(f"{path} is named after no feed or table. {hint}")
            suites[path.name] = read_text(path)
            _parse(suites[path.name], path.name)
    return suites


def project_checks(subject: str, suites: Mapping[str, str]) -> list[Check]:
    own = {name: text for name, text in suites.items() if name.rpartition(".")[0] == subject}
    return [check for name, text in own.items() for check in _parse(text, name)]


@cache
def _parse(text: str, file: str | None) -> tuple[Check, ...]:
    try:
        document = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or []
    except (yaml.YAMLError, ValueError) as error:
        problem = " ".join(str(error).replace('in "<unicode string>",', "at").split())
        raise SettingsError(f"The suite {file} is not valid YAML: {problem}.") from None
    entries = document.get("expectations") if isinstance(document, dict) else document
    if not isinstance(entries, list):
        raise SettingsError(f"The suite {file} needs a list under the key expectations.")
    return tuple(_check(entry, position, file) for position, entry in enumerate(entries, 1))


def _check(entry: Any, position: int, file: str | None) -> Check:
    place = f"The suite {file}, expectation {position}"
    parts = (
        [entry.get(part) or {} for part in ("kwargs", "meta")] if isinstance(entry, dict) else []
    )
    if not parts or "type" not in entry or not all(isinstance(part, dict) for part in parts):
        raise SettingsError(f"{place}: give a type, and its arguments as a mapping under kwargs.")
    keys = ("type", "kwargs", "meta", "severity", "id", "notes", "description")
    if unknown := [str(key) for key in entry if key not in keys]:
        raise SettingsError(
            f"{place}: {unknown[0]} is not a key here. Arguments go under kwargs. "
            + suggestion(unknown[0], keys)
        )
    arguments, meta = parts
    severity = meta.get("severity", entry.get("severity"))
    if severity is not None and str(severity) not in _SEVERITIES:
        raise SettingsError(f'{place}: severity is "{severity}". Choose warn, reject or refuse.')
    unnamed = f"{entry['type']}({arguments['column']})" if "column" in arguments else entry["type"]
    return Check(
        name=str(meta.get("check", unnamed)),
        severity=_SEVERITIES.get(str(severity)),
        expectation=str(entry["type"]),
        arguments=arguments,
        message=str(meta["message"]) if "message" in meta else None,
        whole_feed=file is None and meta.get("scope") == "feed",
        lenient=meta.get("lenient", False),
        counts=meta.get("counts", True),
        file=file,
    )

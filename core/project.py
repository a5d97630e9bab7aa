"""A project: the folder with `lossbook.toml`, and the settings in it."""

import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .definitions import Definitions, definitions_of, from_sources
from .errors import SettingsError, suggestion
from .plugins.source import plugin_sources
from .settings import Settings
from .settings.validation import SETTINGS_FILE, validated
from .text_files import read_text

DEFAULT_PROFILE = "default"


@dataclass(frozen=True)
class Project:
    root: Path
    profile: str
    settings: Settings
    data_dir: Path
    own_feeds: frozenset[str] = frozenset()
    """The feeds that this profile reads otherwise than the default one, and so stores apart."""

    @property
    def definitions(self) -> Definitions:
        return definitions_of(self.settings)

    @property
    def warehouse_dir(self) -> Path:
        return self.root / self.settings.warehouse_dir


def input_profile(feed: str, profile: str, own_feeds: Collection[str]) -> str:
    """The profile under which a feed's deliveries are stored."""
    return profile if feed in own_feeds else DEFAULT_PROFILE


def load_project(
    folder: str | Path, profile: str = DEFAULT_PROFILE, data_dir: str | Path | None = None
) -> Project:
    root = Path(folder).resolve()
    document = _read_document(root)
    profiles = document.pop("profiles", {})
    if not isinstance(profiles, dict) or not all(isinstance(p, dict) for p in profiles.values()):
        raise SettingsError(f"{SETTINGS_FILE}: write each profile as a table, [profiles.NAME].")
    if DEFAULT_PROFILE in profiles:
        raise SettingsError(
            f"{SETTINGS_FILE}: [profiles.{DEFAULT_PROFILE}] is reserved. Its settings are those "
            "outside any profile."
        )
    if profile != DEFAULT_PROFILE and profile not in profiles:
        known = [DEFAULT_PROFILE, *profiles]
        raise SettingsError(
            f"{SETTINGS_FILE} has no [profiles.{profile}]. {suggestion(profile, known)}"
        )
    default = settings = _settings(root, document, "")
    if profile in profiles:
        settings = _settings(root, _merged(document, profiles[profile]), f"profiles.{profile}.")

    def reading(of: Settings, feed: str) -> tuple[object, ...]:
        return of.data_dir, of.base_currency, of.feeds.get(feed)

    own = frozenset(
        name
        for name in definitions_of(settings).feeds
        if reading(settings, name) != reading(default, name)
    )
    data = root / settings.data_dir if data_dir is None else Path(data_dir).resolve()
    return Project(root, profile, settings, data, own)


def load_project_or_defaults(folder: Path, profile: str, data_dir: Path | None) -> Project:
    """For a look at one file from a folder that is no project."""
    if folder != Path() or profile != DEFAULT_PROFILE or (folder / SETTINGS_FILE).exists():
        return load_project(folder, profile, data_dir)
    return Project(folder.resolve(), profile, Settings(), (data_dir or folder).resolve())


def find_warehouse(folder: str | Path) -> Path:
    """The project's warehouse, even if its settings are broken or gone: an audit needs no more."""
    root = Path(folder).resolve()
    try:
        return root / str(_read_document(root).get("warehouse_dir", "warehouse"))
    except SettingsError:
        for candidate in (root / "warehouse", root):
            if (candidate / "format.json").is_file():
                return candidate
        raise


def _settings(root: Path, document: dict[str, Any], prefix: str) -> Settings:
    """The plug-ins come first, since they say what else may be set."""
    listed = validated({"plugins": document.get("plugins", [])}, prefix).plugins
    return validated(document, prefix, from_sources(plugin_sources(root, listed)).settings)


def _read_document(root: Path) -> dict[str, Any]:
    path = root / SETTINGS_FILE
    if not path.is_file():
        raise SettingsError(
            f"There is no {SETTINGS_FILE} in {root}. Choose the project with -C DIR, or start one "
            "with lossbook init DIR."
        )
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(
            f"{path} is not valid TOML: {error}. Put text in quotes, and write paths with /."
        ) from None


def _merged(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    return base | {
        key: _merged(base[key], value)
        if isinstance(value, dict) and isinstance(base.get(key), dict)
        else value
        for key, value in override.items()
    }

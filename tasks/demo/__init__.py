"""A synthetic bank, from a seed. Each module adds the files and settings of one subject."""

import posixpath
import zlib

import numpy as np

from ...core.discovery import discover, modules_of
from .bank import Subject, invent_bank

LABEL = "# A synthetic bank"


def demo_files(seed: int) -> dict[str, str]:
    """The text of each file of the project, by its path. The settings come last."""
    bank, files = invent_bank(np.random.default_rng(seed)), {}
    settings = [f"{LABEL}, generated from seed {seed}. Every name and figure in data/ is invented."]
    for name, subject in discover(modules_of(__name__), Subject).items():
        # Each subject has its own stream, so that a new one changes no other's files.
        random = np.random.default_rng([seed, zlib.crc32(name.encode())])
        for file, rows in subject.files(bank, random).items():
            files[posixpath.normpath(f"data/{file}")] = rows.to_csv(
                index=False, lineterminator="\n"
            )
        settings += [subject.settings.strip()] if subject.settings else []
    return files | {"lossbook.toml": "\n\n".join(settings) + "\n"}

"""Figures and notes as text for a terminal, or as Markdown."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

Grid = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Summary:
    title: str
    grids: Sequence[Grid]
    """Each starts with its row of headings."""
    notes: dict[str, list[str]]

    def text(self) -> str:
        blocks = [self.title, *map(_aligned, self.grids)]
        blocks += ["\n".join([head, *map(_bullet, lines)]) for head, lines in self.notes.items()]
        return "\n\n".join(blocks)

    def markdown(self) -> str:
        blocks = [f"### {escaped(self.title)}"]
        for headings, *rows in self.grids:
            lines = [" | ".join(map(escaped, row)) for row in (headings, *rows)]
            lines.insert(1, " | ".join(["---", *["--:"] * (len(headings) - 1)]))
            blocks.append("\n".join(f"| {line} |" for line in lines))
        for head, lines in self.notes.items():
            blocks.append("\n".join([f"**{head}**\n", *(f"- {escaped(line)}" for line in lines)]))
        return "\n\n".join(blocks)


def escaped(text: str) -> str:
    """Users' text stays text in Markdown, which would otherwise load an image that it names."""
    return re.sub(r"([\\`*_\[\]<>|!#&~])", r"\\\1", " ".join(text.split()))


def money(value: float) -> str:
    return "" if pd.isna(value) else f"{value:,.{2 if 0 < abs(value) < 1000 else 0}f}"


def percent(value: float) -> str:
    return "" if pd.isna(value) else f"{value:.2%}"


def _aligned(grid: Grid) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    lines = (
        "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]) for label, *cells in grid
    )
    return "\n".join(line.rstrip() for line in lines)


def _bullet(line: str) -> str:
    return textwrap.fill(
        line,
        100,
        initial_indent="- ",
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )

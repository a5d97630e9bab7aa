"""Source without its comments, so that to reword one changes no fingerprint.

Patterns do this several times faster than a parser, and alike in every version of Python.
"""

import re

_PYTHON = re.compile(
    r"""(?P<comment>\#[^\n]*)
    |(?P<long>\"{3}(?:[^"\\]+|\\.|"(?!""))*+\"{3}|'{3}(?:[^'\\]+|\\.|'(?!''))*+'{3})
    |"(?:[^"\\\n]+|\\.)*+"|'(?:[^'\\\n]+|\\.)*+'""",
    re.VERBOSE | re.DOTALL,
)
_SQL = re.compile(r"""(?P<comment>--[^\n]*)|'[^']*'|"[^"]*\"""")
_TOML = re.compile(r"""(?P<comment>\#[^\n]*)|'[^'\n]*'|"(?:[^"\\\n]|\\.)*\"""")
_YAML = re.compile(r"(?P<comment>^[ ]*\#[^\n]*)", re.MULTILINE)
_PATTERNS = {".py": _PYTHON, ".sql": _SQL, ".toml": _TOML, ".yml": _YAML}
_LINE_ENDS = re.compile(r"[ \t]*\n(?:[ \t]*\n)*")

SUFFIXES = tuple(_PATTERNS)


def without_comments(source: str, suffix: str) -> str:
    """Also without docstrings, blank lines and trailing blanks. Quoted text stays as it is."""
    source = "\n" + source.replace("\r\n", "\n") + "\n"
    kept, code, depth, position = [], "", 0, 0
    for match in _PATTERNS[suffix].finditer(source):
        between, position = source[position : match.start()], match.end()
        depth += sum(map(between.count, "([{")) - sum(map(between.count, ")]}"))
        code += between
        if match.lastgroup == "comment" or (
            match.lastgroup == "long" and not depth and _stands_alone(code, source, position)
        ):
            continue
        kept += [_LINE_ENDS.sub("\n", code), match[0]]
        code = ""
    return "".join([*kept, _LINE_ENDS.sub("\n", code + source[position:])])


def _stands_alone(code_before: str, source: str, end: int) -> bool:
    line_before = code_before.rstrip(" \t")
    starts_line = line_before.endswith("\n") and not line_before.endswith("\\\n")
    return starts_line and source[end : source.index("\n", end)].lstrip()[:1] in ("", "#")

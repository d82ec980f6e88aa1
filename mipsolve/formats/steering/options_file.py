"""Options files: TOML with the keywords as keys, or the JSON result of an earlier run."""

import json
import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mipsolve.core.errors import InputError
from mipsolve.core.options import FILE_OPTIONS, checked_value
from mipsolve.formats.source import FilePath, Source, load, quote

TABLES = "mipsolve", "options"  # the keys may stand under either heading


def read_options(path: FilePath) -> dict[str, Any]:
    """The keywords that a file sets, checked one by one. In TOML, a file's name counts from the file's own folder."""
    source = load(path)
    is_result = source.text.lstrip().startswith("{")
    table, folder = (_recorded(source), Path()) if is_result else (_table(source), Path(path).parent)
    keywords: dict[str, Any] = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        try:
            if name in keywords:
                raise InputError(f"{name} is set twice")
            if name in (*FILE_OPTIONS, "start") and isinstance(value, str) and value:
                value = folder / value
            if value is not None:
                keywords[name] = value if name == "start" else checked_value(name, value, strict=True)
        except InputError as error:
            place = re.search(rf"""^[ \t\[]*["']?{re.escape(key)}["']?\s*[=:.\]]""", source.text, re.MULTILINE)
            raise source.error(source.line_at(place.start()) if place else None, error) from None
    return keywords


def _recorded(source: Source) -> dict[str, Any]:
    try:
        record = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"this is neither TOML nor whole JSON: {error.msg}") from None
    if not isinstance(record.get("options"), dict):
        raise source.error(None, 'this JSON has no "options", so it is not the result of a run; options files are TOML')
    return record["options"]


def _table(source: Source) -> dict[str, Any]:
    try:
        table = tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"\(at line (\d+)", str(error))
        number = int(place[1]) if place else source.last_line
        line = source.text.split("\n")[number - 1].strip()
        raise source.error(number, f"{_cause(line, str(error))}, in {quote(line)}") from None
    inner = [table.pop(name) for name in TABLES if isinstance(table.get(name), dict)]
    return table | {key: value for each in inner for key, value in each.items()}


def _cause(line: str, message: str) -> str:
    """The parser's own words, unless the slip is a common one."""
    key, sign, value = (piece.strip() for piece in line.partition("#")[0].partition("="))
    if message.startswith("Cannot overwrite"):
        return f"{key} is set twice"
    if not (sign and key and value):
        return "expected `name = value`, or a comment that starts with #"
    if value.lower() in ("true", "false", "on", "off", "yes", "no"):
        return "write true or false, in small letters"
    if value[0] != "[" and ("," in value or ";" in value) and '"' not in value:
        return "write one option to a line, and decimals with a point"
    if "\\" in value:
        return "write a path with / or in 'single quotes'"
    if value[0].isalpha() or value[0] in "\u201c\u2018":
        return 'text needs "straight quotes"'
    return "this is not TOML: " + message.partition(" (at ")[0].lower()


def spell_value(value: Any) -> str:
    """An option's value in TOML."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)} = {spell_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    return json.dumps(value, ensure_ascii=False)


def options_text(keywords: Mapping[str, Any], remarks: Iterable[str] = ()) -> str:
    """An options file, under the remarks as comments. The values are plain, as `Options.record` gives them."""
    lines = [f"# {remark}" for remark in remarks]
    return "\n".join(lines + [f"{name} = {spell_value(value)}" for name, value in keywords.items()]) + "\n"

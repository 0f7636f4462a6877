"""Read `mudline.toml`, and say which key is wrong and how to mend it."""

import codecs
import re
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mudline.errors import SiteError
from mudline.paths import AnyPath
from mudline.site.base import Settings
from mudline.site.cells import folded
from mudline.site.defaults import with_defaults
from mudline.site.farm import FarmSettings, farm_faults
from mudline.site.farm_tables import BLOCKS, Block, read_table
from mudline.site.model import SITE_FILE, Site
from mudline.site.section_blocks import section_blocks
from mudline.site.sections import Section

Problems = list[tuple[str, str]]

# A run loads its site several times, and a large farm's welds take a while to validate. So the
# last site is kept, with its JSON, which shows whether a caller has changed one of its mappings.
_last_site: dict[str, tuple[Site, str]] = {}

_REQUIRED = "This key is required. Add it."
_MOST_PROBLEMS = 40
_MAX_BYTES = 10_000_000
_TYPE_HINTS = {
    "string_type": "Write it as text, in quotes.",
    "float_parsing": "Write a number, with a decimal point and without a unit.",
    "tuple_type": "Write a list. A list of blocks takes double brackets, as in [[turbines]].",
    "model_type": "Write a table: a [block], or { key = value }.",
}
_SYNTAX_HINTS = (
    (r"[“”‘’„]", "Use straight quotes, not typographic ones."),
    (r'"[^"]*\\', "Write paths with / or in 'single quotes': a backslash starts an escape."),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point."),
    (r"=\s*\d{1,4}[./]\d{1,2}[./]\d", "Write dates as 2019-06-01."),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "Write true or false, in lower case."),
    (r"[^\x00-\x7f]", "Retype the line: it holds a character that only looks plain."),
    (r"=\s*[A-Za-z]", "Put text in quotes."),
)


def load_site(location: AnyPath) -> Site:
    """Read and validate a site file, and return its settings with all defaults filled in.

    `location` is the TOML file itself, or a folder that holds `mudline.toml`. The tables of
    `[farm]` are read with it; the files of its sources are not opened.

    Raises:
        SiteError: the file is missing or wrong. The message names each wrong key and its fix.
    """
    path = site_file(location)
    return site_from_values(_parse(path), path)


def site_from_values(values: dict[str, Any], path: Path) -> Site:
    """The site that a file at `path` would give if its TOML held `values`. See `load_site`."""
    if "folder" in values:
        raise _refusal(path, [("folder", "Unknown key. Paths are relative to the site file.")])
    if "table_texts" in values:
        raise _refusal(path, [("table_texts", "Unknown key. Name the tables in [farm].")])
    blocks, texts = _blocks(values, path)
    key = repr((values, texts, path))
    site, as_loaded = _last_site.get(key, (None, ""))
    if site is None or site.model_dump_json() != as_loaded:
        site = _validated(values, blocks, texts, path)
        _last_site.clear()
        _last_site[key] = site, site.model_dump_json()
    return site


def _validated(
    values: dict[str, Any], blocks: dict[str, list[Block]], texts: dict[str, str], path: Path
) -> Site:
    # Sections come second, since they follow from the turbines and their cans.
    written = blocks.pop("sections", [])
    rest = values | {name: [block.values for block in each] for name, each in blocks.items()}
    rest |= {"folder": path.parent, "table_texts": texts} | ({"sections": []} if written else {})
    try:
        site = Site.model_validate(rest)
    except ValidationError as error:
        problems = _located((_explain(item, rest) for item in _causes(error)), blocks)
        if not blocks.get("cans"):
            plain = [b for b in written if isinstance(b.values, dict)]
            problems += _sections(
                [b for b in plain if not isinstance(b.values.get("turbine"), list)]
            )[1]
        raise _refusal(path, problems) from None
    if problems := _located(farm_faults(site), blocks):
        raise _refusal(path, problems)
    blocks["sections"], problems = section_blocks(site, written)
    sections, wrong_keys = _sections(blocks["sections"])
    site = site.model_copy(update={"sections": sections})
    if problems := problems + wrong_keys or _located(_cross_check(site, site, ""), blocks):
        raise _refusal(path, problems)
    return with_defaults(site)


def _blocks(values: dict[str, Any], path: Path) -> tuple[dict[str, list[Block]], dict[str, str]]:
    """The turbines, cans, sections and inspections of the file and its tables; and the tables."""
    try:
        farm = FarmSettings.model_validate(values.get("farm", {}))
    except ValidationError as error:
        causes = (_explain(item, values["farm"]) for item in _causes(error))
        raise _refusal(path, ((_join("farm", key), why) for key, why in causes)) from None
    tables = {name: read_table(name, farm, path.parent) for name in BLOCKS}
    if problems := [problem for table in tables.values() for problem in table.problems]:
        raise _refusal(path, problems)
    blocks = {
        name: [Block(each, f"{name}[{n}]") for n, each in enumerate(written, 1)] + table.blocks
        for name, table in tables.items()
        if isinstance(written := values.get(name, []), list | tuple)
    }
    return blocks, {name: table.text for name, table in tables.items() if table.text}


def _sections(blocks: list[Block]) -> tuple[tuple[Section, ...], Problems]:
    sections, problems = [], []
    for block in blocks:
        try:
            sections.append(Section.model_validate(block.values))
        except ValidationError as error:
            causes = (_explain(item, block.values) for item in _causes(error))
            problems += [_in_block(block, key, message) for key, message in causes]
    return tuple(sections), problems


def _located(problems: Iterable[tuple[str, str]], blocks: dict[str, list[Block]]) -> Problems:
    """The problems, each at the block or the table's row and column that the user wrote."""
    located = []
    for key, message in problems:
        parts = re.fullmatch(r"(\w+)\[(\d+)\]\.?(.*)", key)
        if parts and parts[1] in blocks:
            key, message = _in_block(blocks[parts[1]][int(parts[2]) - 1], parts[3], message)
        located.append((key, message))
    return located


def _in_block(block: Block, key: str, message: str) -> tuple[str, str]:
    if block.headers is not None and message == _REQUIRED:
        message = "This column needs a value in every row. Add it."
    elif folded((block.headers or {}).get(key, "")).endswith("_m") and "less than" in message:
        message += " If the column is in millimetres, end its header in mm."
    return block.locate(key), message


def site_file(location: AnyPath) -> Path:
    """The absolute path of a site's file, given that file or its folder."""
    path = Path(location).resolve()
    return path if path.suffix.lower() == ".toml" and not path.is_dir() else path / SITE_FILE


def site_text(path: AnyPath) -> str:
    """The text of a site file, in UTF-8 or, with a byte-order mark, UTF-16."""
    try:
        with Path(path).open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise SiteError(
            f"{path}: there is no site file. Name the folder that holds {SITE_FILE}, "
            "or write one with `mudline init DIR`."
        ) from None
    except OSError as error:
        raise SiteError(f"{path}: {error.strerror}. Make the file readable.") from None
    if len(raw) > _MAX_BYTES:
        raise SiteError(f"{path}: over 10 MB, so it is no site file. Name the right one.")
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise SiteError(f"{path}: line {line} is not UTF-8. Save the file as UTF-8.") from None
    if "\0" in text:
        raise SiteError(f"{path}: the file is not UTF-8 text. Save it as UTF-8.")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")


def _parse(path: Path) -> dict[str, Any]:
    text = site_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        hints = (hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line))
        hint = next(hints, "Write each setting once, as key = value.")
        raise SiteError(f"{path}: this is not valid TOML: {error}.\n  {line}\n  {hint}") from None


def _refusal(path: Path, problems: Iterable[tuple[str, str]]) -> SiteError:
    lines = (f"  {key}: {message}" if key else f"  {message}" for key, message in problems)
    shown = list(dict.fromkeys(lines))
    if len(shown) > _MOST_PROBLEMS:
        shown[_MOST_PROBLEMS:] = [f"  And {len(shown) - _MOST_PROBLEMS} more."]
    return SiteError("\n".join([f"{path} needs mending:", *shown]))


def _causes(error: ValidationError) -> list[ErrorDetails]:
    """The errors, without a list's complaint that it is too short once its bad items are gone."""
    errors = error.errors()
    parents = {item["loc"][:depth] for item in errors for depth in range(len(item["loc"]))}
    return [item for item in errors if item["loc"] not in parents]


def _explain(error: ErrorDetails, values: Any) -> tuple[str, str]:
    """The key as the user wrote it, counting blocks from 1, and what to do about it."""
    key, kind = "", error["type"]
    for depth, step in enumerate(error["loc"], start=1):
        if isinstance(step, int) and isinstance(values, list) and step < len(values):
            key, values = f"{key}[{step + 1}]", values[step]
        elif isinstance(values, dict) and step in values:
            key, values = _join(key, str(step)), values[step]
        elif kind == "missing" and depth == len(error["loc"]):
            key = _join(key, str(step))
    if kind == "missing":
        return key, _REQUIRED
    if kind == "union_tag_not_found":
        return key, f"The key {error['ctx']['discriminator']} is required. Add it."
    if kind.startswith("date_"):
        return key, f"Write a date such as 2019-06-01, not {error['input']!r}."
    message = _TYPE_HINTS.get(kind) or error["msg"].removeprefix("Value error, ")
    message += "" if message.endswith((".", "?")) else "."
    if not isinstance(error["input"], dict | list):
        message += f" Found: {error['input']!r}."
    return key, message


def _cross_check(value: object, site: Site, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, tuple | list):
        for number, item in enumerate(value, start=1):
            yield from _cross_check(item, site, f"{key}[{number}]")
    elif isinstance(value, Settings):
        if check := getattr(type(value), "check_against", None):
            yield from ((_join(key, inner), message) for inner, message in check(value, site))
        for name, inner_value in list(vars(value).items()):
            if inner_value and isinstance(inner_value, tuple | list | Settings):
                yield from _cross_check(inner_value, site, _join(key, name))


def _join(outer: str, inner: str) -> str:
    return ".".join(part for part in (outer, inner) if part)

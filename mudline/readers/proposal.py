"""A proposed `[[sources]]` block, with its doubts, and its text in TOML."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from mudline._released import former_names
from mudline.site.source_base import TableFormat
from mudline.site.sources import Source

_SOURCE: TypeAdapter[Any] = TypeAdapter(Source)


@dataclass
class Block:
    """The keys of one TOML table. `doubts` says why to check a key, or a `columns.key`."""

    settings: dict[str, Any] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)

    def guess(self, why: str, **settings: Any) -> bool:
        """Add those settings that are not there yet, as doubtful. Returns whether any was new."""
        before, added = len(self.doubts), False
        for key, value in settings.items():
            if key == "columns":
                new = value.keys() - self.settings.setdefault(key, {}).keys()
                self.settings[key] |= {each: value[each] for each in new}
                self.doubts |= {f"columns.{each}": why for each in new}
            elif key == "units" and key in self.settings:
                added |= not value.keys() <= self.settings[key].keys()
                self.settings[key] = value | self.settings[key]
                self.doubts[key] = "; ".join(dict.fromkeys([self.doubts[key], why]))
            elif key not in self.settings:
                self.settings[key], self.doubts[key] = value, why
        return added or len(self.doubts) > before

    def toml(self, name: str) -> str:
        """The block as one of the array `name`."""
        keys = sorted(self.settings, key=lambda key: key != "kind")
        lines = [f"[[{name}]]"]
        lines += [self._line(key, self.settings[key]) for key in keys if key != "columns"]
        if columns := self.settings.get("columns"):
            lines += [f"\n[{name}.columns]"]
            lines += [self._line(key, value, "columns.") for key, value in columns.items()]
        return "\n".join(lines) + "\n"

    def _line(self, key: str, value: Any, within: str = "") -> str:
        doubt = " ".join(printable(self.doubts.get(within + key, "")).split())
        return f"{key} = {_toml(value)}{doubt and f'  # check: {doubt}'}"


@dataclass
class SourceProposal(Block):
    """One source, with the turbines and the section that it needs."""

    turbines: dict[str, str] = field(default_factory=dict)
    """Why to check each id; empty if the files state it."""
    layout: str | None = None
    section: Block | None = None
    left_out: list[str] = field(default_factory=list)
    not_found: list[str] = field(default_factory=list)

    def source(self, **changes: Any) -> Any:
        """The settings as the site file would load them."""
        return _SOURCE.validate_python(self.settings | changes)

    def table_format(self) -> TableFormat:
        """The settings that say how a table is written."""
        keys = self.settings.keys() & TableFormat.model_fields.keys()
        return TableFormat.model_validate({key: self.settings[key] for key in keys})


def printable(text: str) -> str:
    """The text without the characters that would end a TOML comment."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _toml(key) for key in value)
        pairs = (f"{key} = {_toml(each)}" for key, each in zip(keys, value.values(), strict=True))
        return "{ " + ", ".join(pairs) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


__getattr__ = former_names(__name__)

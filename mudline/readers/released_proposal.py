"""`mudline.readers.proposal` as release 0.1.0 had it: one source for one file."""

import glob
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mudline.errors import InputError
from mudline.readers import proposing
from mudline.readers.containers import Content
from mudline.readers.proposal import Block, SourceProposal
from mudline.readers.proposing_strain import section_block
from mudline.site.source_base import TableFormat


@dataclass
class Proposal:
    """Settings of one source. `doubts` says, by key, why the user should check one."""

    settings: dict[str, Any]
    doubts: dict[str, str] = field(default_factory=dict)
    turbines: list[str] = field(default_factory=list)
    layout: str | None = None

    @classmethod
    def of(cls, path: Path) -> "Proposal":
        """A proposal that knows only the path."""
        return cls({"path": glob.escape(path.absolute().as_posix())})

    def guess(self, why: str, **settings: Any) -> None:
        """Add settings that the file does not confirm."""
        self.settings |= settings
        self.doubts |= dict.fromkeys(settings, why)

    def source(self) -> Any:
        """The settings as the site file would load them."""
        return SourceProposal(self.settings).source()

    def table_format(self) -> TableFormat:
        """The settings that say how a table is written."""
        return SourceProposal(self.settings).table_format()

    def toml(self) -> str:
        """The source, after the turbines and section that it needs."""
        blocks = [Block({"id": turbine}).toml("turbines") for turbine in self.turbines]
        if "section" in self.settings:
            blocks.append(section_block(self.settings["turbine"]).toml("sections"))
        return "\n".join([*blocks, Block(self.settings, self.doubts).toml("sources")])


def propose(proposal: Proposal, content: Content, kind: str | None) -> None:
    """Fill in the kind, the columns and the turbines."""
    if kind not in (None, *proposing.KINDS):
        fix = f"use one of {proposing.KINDS}"
        raise InputError(content.path, f'"{kind}" is not a kind of source', fix)
    filled = SourceProposal(proposal.settings, proposal.doubts)
    proposing.propose(filled, {"": [content]}, kind, None)
    proposal.doubts = {key: doubt for key, doubt in filled.doubts.items() if doubt}
    proposal.turbines, proposal.layout = list(filled.turbines), filled.layout

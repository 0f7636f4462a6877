"""What a column may hold, and how well that is founded."""

from dataclasses import dataclass
from enum import IntEnum

from mudline.readers.tabular.table import listing


class Evidence(IntEnum):
    """How well a meaning is founded, best first."""

    USUAL_NAME = 0
    WORDS = 1
    """Every word of the name is understood."""
    LOOSE = 2
    """Some words are unknown, or too few: the unit or the other columns decide."""


@dataclass(frozen=True)
class Meaning:
    """A column that may hold the measurement `key`. `rank` orders those of equal evidence."""

    key: str
    column: str
    evidence: Evidence
    rank: int = 0
    height_m: float | None = None
    rivals: tuple[str, ...] = ()
    """Other columns that might have been chosen."""
    unknown: tuple[str, ...] = ()
    """The words of the name that are not understood."""
    proxy: bool = False
    """The name speaks of a forecast, an estimate or a reference."""

    @property
    def doubt(self) -> str | None:
        """Why the user should check this choice."""
        reasons = ["judged by its words, unit and values"] if self.evidence else []
        reasons += [f"{listing(self.unknown, 3)} may make it another thing"] if self.unknown else []
        reasons += ["it may be a forecast, or of another place"] if self.proxy else []
        reasons += [f"the file also has {listing(self.rivals, 2)}"] if self.rivals else []
        return "; ".join(reasons) or None

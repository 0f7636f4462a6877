"""The error for a file that leaves something open, with the setting that would settle it."""

from pathlib import Path
from typing import Any

from mudline.errors import InputError


class SettingNeededError(InputError):
    """`guess` holds the likeliest settings. Only `mudline inspect` uses them, and says so."""

    def __init__(self, file: Path | str, cause: str, fix: str, **guess: Any) -> None:
        super().__init__(file, cause, fix)
        self.guess = guess

"""What tells a stored run that the simulator has changed since."""

from functools import cache
from pathlib import Path

from mudline.fingerprints import fingerprint


@cache
def physics_digest() -> str:
    """A digest of the simulator's source."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    return fingerprint([file.read_text(encoding="utf-8") for file in files])

"""The store's format version. A release that changes the format migrates here."""

import json

from mudline.errors import MudlineError
from mudline.store.files import write_bytes
from mudline.store.parquet import Store

FORMAT_VERSION = 1


def require_format(store: Store) -> None:
    """Stamp a new store, and refuse one that a later release wrote."""
    path = store.root / "format.json"
    if not path.exists():
        write_bytes(path, json.dumps({"format_version": FORMAT_VERSION}).encode())
    try:
        found = json.loads(path.read_bytes())["format_version"]
    except (ValueError, KeyError, TypeError):
        raise MudlineError(f"{path} is damaged. Restore it, or choose another --out.") from None
    if found != FORMAT_VERSION:
        raise MudlineError(
            f"{store.root} has format {found}, and this release knows format {FORMAT_VERSION}. "
            "Upgrade mudline, or choose another --out. Nothing was changed."
        )

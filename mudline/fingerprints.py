"""Short, stable digests that tell whether work must be redone."""

import hashlib
import json
from typing import Any

from pydantic_core import to_jsonable_python


def fingerprint(*values: Any) -> str:
    """A digest of settings, dataclasses, dates, paths, numbers, text and containers of them."""
    text = json.dumps(to_jsonable_python(values, inf_nan_mode="strings"), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]

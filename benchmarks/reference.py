"""Where the public reference data lies. It is under other licences, so it is not in the project."""

import os
from pathlib import Path


def reference_folder() -> Path:
    """`MUDLINE_REFERENCE_DATA`, else `../shared/data` beside the checkout."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    return Path(os.environ.get("MUDLINE_REFERENCE_DATA", default))

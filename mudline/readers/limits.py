"""Limits on input files, well above real use, and the size of the pieces in which they are read."""

from typing import Final

GIB: Final = 1 << 30

FILE_BYTES: Final = 64 * GIB
EXPANDED_BYTES: Final = 64 * GIB
EXPANSION_RATIO: Final = 500
"""Measurements compress 3 to 50 times; the deflate method cannot pass 1,032."""
EXPANSION_ALLOWANCE_BYTES: Final = 64 << 20
"""Up to this size an archive may expand by any ratio."""
IN_MEMORY_BYTES: Final = 2 * GIB
"""Expanded size of a workbook, or of a binary file inside an archive: these are held whole."""
ARCHIVE_MEMBERS: Final = 10_000
COLUMNS: Final = 5_000
SHEET_CELLS: Final = 100_000_000
LINE_BYTES: Final = 1 << 20
TABLE_ROWS: Final = 100_000_000
SAMPLE_RATES_HZ: Final = (0.1, 10_000.0)
YEARS: Final = (1900, 2200)

BLOCK_BYTES: Final = 16 << 20
BLOCK_ROWS: Final = 1 << 19
HELD_BYTES: Final = 80 << 20

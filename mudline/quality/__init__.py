"""Data quality: the rules that leave out bad values, and the checks that report on them.

- SCADA and met-ocean values: `screening` applies the ranges, then `duplicates` and `frozen`, to
  tables in the long form of `cells`. `exclusions` turns what was left out into findings, and
  `coverage` reports what remains.
- Strain gauges: `gauges` judges the gauges of one record by the rules of `gauges_gaps`,
  `gauges_samples` and `gauges_ring`, from the statistics of `gauges_statistics`.
- Checks with Great Expectations: `suite` describes one, `validation` runs it month by month through
  `expectations`, perhaps in a `second_process`, and `data_docs` lists the pages. `record_checks`
  holds the suites for strain, and `mudline.conditions.checks` those for SCADA and met-ocean data.
"""

from pathlib import Path

TEMPLATES = Path(__file__).parent / "templates"

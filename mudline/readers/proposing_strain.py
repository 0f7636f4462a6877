"""Guesses the settings of a strain source, and the section that carries its gauges."""

import re
from collections.abc import Mapping
from contextlib import ExitStack

import polars as pl

from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.proposal import Block, SourceProposal
from mudline.readers.signals.files import open_signals
from mudline.readers.tabular.cells import MISSING
from mudline.readers.tabular.numbers import first_numbers, likely_numbers
from mudline.readers.tabular.table import Table
from mudline.readers.tabular.words import words_of

SECTION = "tp"
_MOST_GAUGES = 24
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
GAUGE = re.compile(
    r"(?i)strain|stress|ga(u|ug)?ge|dehnung|deforma|应变|ひずみ|(?<![a-z])(sg|dms|eps|u?str)(?![a-z])"
)
"""In the name of a channel that is a gauge."""
_LOAD = re.compile(r"(?i)moment|force|torque|(?-i:^[MF]_?(?:[xyz]|Tilt|Yaw))")
_UNSCALED = re.compile(r"(?i)(?<![a-z])(raw|adc|counts?|bits?)(?![a-z])|[_ ]v$")
_LARGEST_MICROSTRAIN = 50_000
_NO_GAUGE = re.compile(
    r"(?i)temp|batt|acc|wind|volt|incl|tilt|status|flag|valid|comment|count|time|^column_"
)


def section_block(turbine: str) -> Block:
    """A section without gauges."""
    block = Block({"turbine": turbine, "name": SECTION})
    block.guess("use the class of your detail", sn_curve={"class": "D", "environment": "air"})
    return block


def propose_strain(proposal: SourceProposal, content: Content, table: Table | None) -> None:
    """Fill in the unit, the channels and the section. `table` is None for a file of signals."""
    if table and not table.has_header:
        timed = proposal.settings.pop("columns", None)
        channels = [f"SG{n + 1}" for n in range(len(table.names) - bool(timed))]
        proposal.guess("the file does not name its columns", channels=channels)
    why = "the file does not say; strain is about 1e-4, microstrain 100"
    proposal.guess(why, unit="microstrain")
    with ExitStack() as stack:
        units = dict(open_signals(content, proposal.source(), Notes(content.path), stack).units)
    usable = (u.name for u in units.values() if u and (u.quantity == "strain" or u.name == "MPa"))
    stated = next(usable, None)
    gauges = [name for name, unit in units.items() if (unit and unit.name) == stated]
    if not stated:
        gauges = [name for name in gauges if GAUGE.search(name) or not _is_another_signal(name)]
        gauges = [name for name in gauges if not _NO_GAUGE.search(name)]
    if table and table.has_header:
        gauges = [name for name in gauges if _may_be_signal(table, name)]
    lacking = "gauges; moments and forces are not read"
    if stated:
        unit = stated if stated in ("strain", "MPa") else "microstrain"
        if unit == "strain" and table and gauges and _typical_size(table, gauges) > 1:
            why = 'the file says "strain", but its values can only be microstrain'
            proposal.guess(why, ignore_file_units=True)
        else:
            proposal.settings["unit"], proposal.doubts["unit"] = unit, ""
    else:
        unnamed = [] if any(map(_LOAD.search, units)) else gauges
        gauges = [name for name in gauges if GAUGE.search(name)] or unnamed
        if gauges and _unscaled(table, gauges):
            gauges, lacking = [], "gauges; these seem to be volts or counts, so export strain"
        elif gauges and all(re.search(r"(?i)stress|mpa", name) for name in gauges):
            proposal.settings["unit"], proposal.doubts["unit"] = "MPa", "judged by the names"
        elif table and gauges and 0 < _typical_size(table, gauges) < 0.02:
            proposal.settings["unit"] = "strain"
    gauges = gauges[:_MOST_GAUGES]
    proposal.left_out = [name for name in units if name not in gauges]
    proposal.section = _section(proposal.settings["turbine"], gauges) if gauges else None
    proposal.not_found = [] if gauges else [lacking]


def _is_another_signal(name: str) -> bool:
    machine = words_of(name).ideas & {"wind", "wave", "power", "rotor", "yaw", "pitch", "rotation"}
    return bool(machine or _LOAD.search(name))


def _section(turbine: str, gauges: list[str]) -> Block:
    block = section_block(turbine)
    named = {name: heading for name in gauges if (heading := _heading_deg(name)) is not None}
    if len(named) == len(gauges) and _all_round(named):
        block.guess("compass headings, taken from the names", gauges=named)
    else:
        even = {name: round(360 * n / len(gauges)) for n, name in enumerate(gauges)}
        block.guess(
            "these headings are made up; keep one level's gauges and give theirs", gauges=even
        )
    why = 'for "inner", add outer_diameter_m and wall_thickness_m'
    block.guess(why, gauge_surface="outer")
    return block


def _heading_deg(name: str) -> int | None:
    """The heading in `SG_045`, `SG_DEG120` or `SG_NE`."""
    if found := re.search(
        r"(?i)deg_?(\d{1,3})|(\d{1,3})_?(?:deg|°)|[_ -](\d\d[05]|[1-9][05]|0)$", name
    ):
        heading = int(next(filter(None, found.groups())))
        return heading if heading <= 360 else None
    last = re.split(r"[_ -]", name)[-1]
    return 45 * _COMPASS.index(last) if last in _COMPASS else None


def _all_round(headings: Mapping[str, int]) -> bool:
    """Whether the numbers are far enough apart to be headings round one section."""
    angles = sorted(headings.values())
    gaps = [(b - a) % 360 for a, b in zip(angles, [*angles[1:], angles[0]], strict=True)]
    return len(angles) == 1 or (min(gaps) >= 30 and (len(angles) == 2 or max(gaps) <= 180))


def _may_be_signal(table: Table, channel: str) -> bool:
    """Whether a channel's first cells are numbers, and no count of rows or optical wavelength."""
    column = table.find(channel)
    for cells in table.sample([column] if column else [], rows=200):
        values = likely_numbers(cells).drop_nulls()
        if len(values) < 5:
            text = cells.cast(pl.String).drop_nulls().str.strip_chars()
            return len(values) > 0 or text.str.to_lowercase().is_in(MISSING).all()
        optical = re.search(r"(?i)fbg|wave|nm|λ", channel) and values.is_between(1400, 1700).all()
        return not (optical or (values.diff() == 1).sum() > 0.9 * len(values.diff().drop_nulls()))
    return True


def _first_sizes(table: Table, gauges: list[str]) -> pl.Series:
    """The sizes of the first gauge's first values."""
    column = table.find(gauges[0]) if table.has_header else table.names[-len(gauges)]
    return first_numbers(table, column or table.names[-1]).abs()


def _typical_size(table: Table, gauges: list[str]) -> float:
    return float(str(_first_sizes(table, gauges).median() or 0))


def _unscaled(table: Table | None, gauges: list[str]) -> bool:
    """Whether gauges without a unit hold volts or counts, by all their names or by their size.

    A dead gauge may be as large as counts are, but it repeats one value.
    """
    sizes = _first_sizes(table, gauges).unique() if table else pl.Series(dtype=pl.Float64)
    too_large = 2 * (sizes > _LARGEST_MICROSTRAIN).sum() > len(sizes) > 1
    return too_large or all(map(_UNSCALED.search, gauges))

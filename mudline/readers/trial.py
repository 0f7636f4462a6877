"""What `mudline inspect` says of one file: its format, and what a proposal reads from it."""

from contextlib import suppress
from pathlib import Path

import polars as pl

from mudline.errors import InputError
from mudline.findings import Finding
from mudline.readers.containers import SIGNAL_FORMATS, Content
from mudline.readers.formats import open_table
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.proposal import SourceProposal
from mudline.readers.signals.files import read_strain, strain_span
from mudline.readers.table_files import read_table_file
from mudline.readers.tabular.table import Table, listing
from mudline.site import Site
from mudline.site.sources import StrainSource


def read_with(path: Path, proposal: SourceProposal, **changes: str) -> list[str]:
    """Read the file with the proposed settings and any `changes`, and say what came of it."""
    source = proposal.source(**changes)
    if isinstance(source, StrainSource):
        return _strain_result(path, source)
    turbines = [{"id": each} for each in proposal.turbines]
    site = Site.model_validate({"site": {"name": "inspect"}, "turbines": turbines})
    frame, findings = read_table_file(path, source, site)
    return [*_table_result(frame), *_findings(findings)]


def format_lines(contents: list[Content], proposal: SourceProposal) -> list[str]:
    """The archive, format, layout and columns of a file."""
    content, packing = contents[0], []
    if content.packed_bytes is not None:
        members = [each.member for each in contents if each.member]
        packing = [f"Archive: zip of {listing(members, 5)}" if members else "Archive: gzip"]
    if content.format in SIGNAL_FORMATS:
        return [*packing, f"Format: {SIGNAL_FORMATS[content.format]}"]
    table = open_table(content, proposal.table_format())
    names = [f"{n} [{table.units[n]}]" if table.units.get(n) else n for n in table.names]
    decimal = ", decimal comma" if table.decimal == "," else ""
    layout = [f"Layout: {proposal.layout}"] if proposal.layout else []
    columns = [f"Columns: {listing(names, 200)}"] if table.has_header else _first_values(table)
    return [*packing, f"Format: {table.description}{decimal}", *layout, *columns]


def _first_values(table: Table) -> list[str]:
    """Each column's first cells, by which the user can tell what it holds."""
    lines = [
        "The file does not name its columns. Tell them by their first values, and map them under "
        "[sources.columns], or for strain name them in channels:"
    ]
    with suppress(InputError):  # the attempt to read the file names the fault
        for cells in table.sample(table.names[:200], rows=3):
            shown = ("(empty)" if cell is None else str(cell).strip()[:26] for cell in cells)
            lines.append(f"  {cells.name:<12}{'  '.join(shown)}")
    return lines


def _table_result(frame: pl.DataFrame) -> list[str]:
    first, last = frame["time"][0], frame["time"][-1]
    lines = [
        f"Read: {frame.height:,} rows from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC"
    ]
    for column in frame.drop("time"):
        if column.name in ("step_s", "wind_height_m") and column.count():
            lines.append(f"  {column.name:<20}{column[0]:>11g}")
        elif column.count() and column.dtype == pl.String:
            lines.append(
                f"  {column.name:<20}{listing(column.drop_nulls().unique().sort().to_list())}"
            )
        elif column.count():
            lines.append(_statistics(column.name, column))
    return lines


def _statistics(name: str, values: pl.Series) -> str:
    if not values.count():
        return f"  {name:<20} no values"
    low, mean, high = (float(str(x)) for x in (values.min(), values.mean(), values.max()))
    centre = "" if name.endswith("direction_deg") or name == "yaw_deg" else f", mean {mean:.5g}"
    return f"  {name:<20}{values.count():>11,} values from {low:.5g} to {high:.5g}{centre}"


def _strain_result(path: Path, source: StrainSource) -> list[str]:
    span, notes = strain_span(path, source), Notes(path)
    times = f"{span.first:%Y-%m-%d %H:%M:%S} to {span.last:%Y-%m-%d %H:%M:%S} UTC"
    lines = [f"Read: {span.samples:,} samples from {times}. The start of each channel:"]
    for channel in span.channels[:40]:
        try:
            for piece in read_strain(path, source, [channel], notes=notes):
                values = pl.Series(piece.values, nan_to_null=True)
                lines.append(f"{_statistics(channel, values)}, at {piece.rate_hz:.6g} Hz")
                break
        except SettingNeededError:
            raise
        except InputError as error:
            lines.append(f"  {channel:<20} not usable: {error.cause}")
    return lines + _findings(notes.findings)


def _findings(findings: list[Finding]) -> list[str]:
    return [f"Note ({finding.rule}): {finding.detail}" for finding in findings]

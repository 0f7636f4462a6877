"""`mudline inspect`: how files are read, and the `[[sources]]` blocks that read them so."""

import re
import textwrap
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mudline.errors import InputError
from mudline.paths import AnyPath
from mudline.readers.containers import Content, contents_of, reading
from mudline.readers.file_sets import FileSet, file_sets, files_in, layout_of, pattern_of
from mudline.readers.guesses import SettingNeededError
from mudline.readers.openfast import read_openfast
from mudline.readers.proposal import Block, SourceProposal, printable
from mudline.readers.proposing import KINDS, for_each_turbine, propose
from mudline.readers.tabular.table import listing
from mudline.readers.trial import format_lines, read_with
from mudline.site import SITE_FILE

_MOST_LOOKED_AT = 300


def describe_file(path: AnyPath, kind: str | None = None) -> str:
    """Describe a data file and propose the `[[sources]]` block for it, as `mudline inspect` does.

    `kind` is "strain", "cycles", "scada" or "metocean", and is guessed if left out. Returns valid
    TOML: comments on the format and on what the proposed settings read from the file, then the
    blocks to paste into a site file.

    Raises:
        InputError: the file cannot be opened as a table or as signals.
    """
    return describe_files([path], kind)


def describe_files(
    paths: Sequence[AnyPath], kind: str | None = None, site_folder: AnyPath | None = None
) -> str:
    """As `describe_file`, for files and folders, with a source for each set of like files.

    Paths within `site_folder` are written relative to it. Turbines and sections that its site file
    has already are not proposed again. Among several sets, one that does not read is commented out.

    Raises:
        InputError: none of the files can be opened as a table or as signals.
    """
    files = files_in([Path(path) for path in paths])
    if kind not in (None, *KINDS):
        raise InputError(files[0], f'"{kind}" is not a kind of source', f"use one of {KINDS}")
    survey = _Survey(files, kind, Path(site_folder).absolute() if site_folder else None)
    runs = [path for path in files if _is_openfast(path)]
    measured = sorted(set(files) - set(runs))
    reports, failures = [], []
    for each in [*file_sets(measured), *([FileSet({"": runs})] if runs else [])]:
        try:
            with reading(each.files[0]):
                reports += survey.reports(each)
        except InputError as error:
            failures.append((each, error))
    if not reports:
        raise failures[0][1]
    some_read = any(report.reads for report in reports)
    texts = [survey.text(report, active=report.reads or not some_read) for report in reports]
    for each, failure in failures:
        line = f"Not read: {listing([path.name for path in each.files], 3)}: {failure.detail}"
        texts.append("\n".join([*_comment(line), ""]))
    return "\n".join(texts)


@dataclass
class _Report:
    """A proposal, what to say about it, and whether it reads its first file."""

    proposal: SourceProposal
    lines: list[str] = field(default_factory=list)
    reads: bool = True


class _Survey:
    """Proposes sources for sets of files, and keeps track of what the site file has by then."""

    def __init__(self, files: Sequence[Path], kind: str | None, folder: Path | None) -> None:
        self._files, self._kind, self._folder = files, kind, folder
        try:
            site = tomllib.loads((folder / SITE_FILE).read_text("utf-8-sig")) if folder else {}
            self._hub_height_m = float(site.get("site", {}).get("hub_height_m", 0)) or None
            self._turbines = {each["id"] for each in site.get("turbines", ())}
            self._sections = {(each["turbine"], each["name"]) for each in site.get("sections", ())}
            self._names = {each.get("name") for each in site.get("sources", ())}
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            # No site file, or one whose faults `mudline run` will name.
            self._hub_height_m, self._turbines = None, set()
            self._sections, self._names = set(), set()

    def reports(self, files: FileSet) -> list[_Report]:
        """One source for the set; one for each series, unless the files are SCADA."""
        if _is_openfast(files.files[0]):
            return [_simulations(files.files)]
        reports = list(self._by_member(files))
        if len(files.series) == 1 or reports[0].proposal.settings["kind"] == "scada":
            return reports
        parts = (FileSet({name: paths}) for name, paths in files.series.items())
        return [report for part in parts for report in self._by_member(part)]

    def text(self, report: _Report, active: bool) -> str:
        """The report as TOML; all in comments unless it is `active`."""
        proposal, blocks = report.proposal, []
        for turbine, doubt in proposal.turbines.items():
            if turbine not in self._turbines:
                blocks.append(Block({"id": turbine}, {"id": doubt}).toml("turbines"))
        section = proposal.section
        place = section and (section.settings["turbine"], section.settings["name"])
        if section and place not in self._sections:
            blocks.append(section.toml("sections"))
        elif section and "gauges" in section.settings:
            gauges = listing(list(section.settings["gauges"]))
            report.lines.append(f"See that a section of the turbine has the gauges {gauges}.")
        if name := proposal.settings.get("name"):
            spellings = (name, *(f"{name} {n}" for n in range(2, len(self._names) + 2)))
            proposal.settings["name"] = next(s for s in spellings if s not in self._names)
            self._names.add(proposal.settings["name"])
        toml = "\n".join([*blocks, proposal.toml("sources")])
        if active:
            self._turbines |= proposal.turbines.keys()
            self._sections |= {place} if place else set()
        else:
            toml = re.sub(r"(?m)^(?=.)", "# ", toml)
        return "\n".join([*(part for line in report.lines for part in _comment(line)), "", toml])

    def _by_member(self, files: FileSet) -> Iterator[_Report]:
        """A report for the files; for zip archives, one for each layout in the first."""
        first = next(iter(files.series.values()))[0]
        layouts = defaultdict(list)
        contents = contents_of(first)
        for content in contents:
            many = not 1 < len(contents) <= _MOST_LOOKED_AT
            layouts[None if many else layout_of(content)[0]].append(content.member or "")
        failures = []
        for members in layouts.values():
            proposal = self._proposal(files)
            if len(layouts) > 1:
                others = [c.member or "" for c in contents if c.member not in members]
                proposal.settings["member"] = pattern_of(members, others)[0]
            try:
                report = self._report(proposal, files, first)
                for n, each in enumerate(for_each_turbine(proposal)):
                    yield _Report(each, [] if n else report.lines, report.reads)
            except InputError as error:
                failures.append(error)
        if len(failures) == len(layouts):
            raise failures[0]

    def _proposal(self, files: FileSet) -> SourceProposal:
        own = set(files.files)
        others = [self._written(path) for path in self._files if path not in own]
        pattern, strays = pattern_of([self._written(path) for path in files.files], others)
        doubt = f"this also takes {strays} files of another kind" if strays else ""
        if not doubt and not files.named_alike and len(files.series) == 1:
            doubt = "these files differ in more than a date; they must be of one place or farm"
        return SourceProposal({"path": pattern}, {"path": doubt})

    def _written(self, path: Path) -> str:
        inside = self._folder and path.is_relative_to(self._folder)
        return (path.relative_to(self._folder or "") if inside else path).as_posix()

    def _report(self, proposal: SourceProposal, files: FileSet, first: Path) -> _Report:
        member, only = proposal.settings.get("member"), sorted(self._turbines)[:2]
        series = {
            name or (only[0] if len(only) == 1 else ""): [
                content for path in paths[:_MOST_LOOKED_AT] for content in contents_of(path, member)
            ]
            for name, paths in files.series.items()
        }
        report = _Report(proposal)
        result = self._try(report, series)
        count = len(files.files)
        title = (
            f"Files: {count:,}, of which {first.name} was tried"
            if count > 1
            else f"File: {first.name}"
        )
        left_out = [f"Left out: {listing(proposal.left_out, 200)}"] if proposal.left_out else []
        left_out += [f"Not found: {', '.join(proposal.not_found)}"] if proposal.not_found else []
        report.lines = [
            title,
            *format_lines(contents_of(first, member), proposal),
            *left_out,
            "",
            *result,
        ]
        return report

    def _try(self, report: _Report, series: Mapping[str, Sequence[Content]]) -> list[str]:
        """Read the first file as proposed, guessing each setting that the reader asks for."""
        proposal, content = report.proposal, next(iter(series.values()))[0]
        try:
            propose(proposal, series, self._kind, self._hub_height_m)
            if content.member:  # alone, a file of an archive says which setting it needs
                read_with(content.path, proposal, member=pattern_of([content.member], [])[0])
            return read_with(content.path, proposal)
        except InputError as error:
            if isinstance(error, SettingNeededError) and proposal.guess(error.cause, **error.guess):
                return self._try(report, series)
            if "kind" not in proposal.settings:
                raise
            report.reads = False
            return [f"The block below does not read the file yet: {error.detail}"]


def _is_openfast(path: Path) -> bool:
    if path.suffix.lower() != ".out" or not path.is_file():
        return path.suffix.lower() == ".outb"
    with path.open("rb") as file:
        return bool(re.search(rb"(?im)^\s*Time\s.*\n\s*\(s(ec)?\)", file.read(1 << 18)))


def _simulations(files: Sequence[Path]) -> _Report:
    run = read_openfast(files[0])
    proposal = SourceProposal({"kind": "simulations"})
    proposal.guess("write this table, as described above", path="cases.csv")
    for key, axis in (("fore_aft_channel", "y"), ("side_side_channel", "x")):
        usual = (f"-reactm{axis}ss", f"reactm{axis}ss", f"twrbsm{axis}t")
        if found := [name for each in usual for name in run.names if name.lower() == each]:
            proposal.guess("set elevation_m to the height of this moment", **{key: found[0]})
    channels = [f"{name} [{unit}]" for name, unit in zip(run.names, run.units, strict=True)]
    lines = [
        f"File: {listing([path.name for path in files], 3)}",
        "Format: OpenFAST output",
        f"Channels: {listing(channels, 200)}",
        "",
        f"Read: {len(run.time_s):,} steps over {run.duration_s:g} s.",
        "Simulated runs are read through a table with a row for each, and the columns file, state "
        "(operating or idling), wind_speed_ms, turbulence_intensity, hs_m and tp_s.",
    ]
    return _Report(proposal, lines)


def _comment(line: str) -> list[str]:
    parts = textwrap.wrap(printable(line), 98, subsequent_indent="  ")
    return [f"# {part}" for part in parts] or ["#"]

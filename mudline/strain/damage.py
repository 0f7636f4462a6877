"""Damage and spectra from stored counts. No strain is read, so a new curve or SCF is cheap."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
import polars as pl

from mudline.arrays import Floats, Integers
from mudline.conventions import RECORD_SECONDS
from mudline.fatigue import class_cycles
from mudline.fingerprints import fingerprint
from mudline.site import Site
from mudline.site.sections import Section
from mudline.store import Store
from mudline.store.tables.strain import CYCLES, DAMAGE, MONTHLY_SPECTRA
from mudline.strain.counts import flattened, sum_each
from mudline.strain.parts import (
    part_files,
    remove_parts,
    section_month,
    section_months,
    stored_parts,
)
from mudline.workers import Workers

_STEP: Final = "damage"
_TABLES: Final = (DAMAGE, MONTHLY_SPECTRA)


@dataclass(frozen=True)
class _Task:
    store: Store
    section: Section
    part: str
    key: str


class _Spectrum(NamedTuple):
    """The cycles of one signal's day, by range class."""

    signal: str
    records: int
    ranges_mpa: Floats
    cycles: Floats


def update_damage(site: Site, store: Store, workers: Workers, months: Sequence[str]) -> int:
    """Compute the Miner damage and the DEL of each record of `months` ("YYYY-MM").

    Reads `cycles`, applies each section's S-N curve and stress factor, and writes `damage` and
    `monthly_spectra`. A section's month is redone only if one of those inputs changed. Returns the
    number of section-months that were redone.
    """
    tasks = []
    for month in months:
        counted = section_months(store.parts(CYCLES, month))
        sections = {section_month(section, month): section for section in site.sections}
        wanted = counted & sections.keys()
        stored = stored_parts(store, _STEP, _TABLES, month)
        remove_parts(store, _STEP, _TABLES, stored - wanted)
        for part in sorted(wanted):
            section = sections[part]
            key = fingerprint(store.digest(CYCLES, f"{part}/"), section)
            if not store.ledger.is_current(f"{_STEP}/{part}", key):
                tasks.append(_Task(store, section, part, key))
    return len(workers.map(_update_month, tasks, "months of damage", holds_gil=True))


def record_damage(cycles: pl.DataFrame, section: Section) -> pl.DataFrame:
    """The rows of `damage` for a section's rows of `cycles`."""
    return _damage(
        cycles, section, *flattened(cycles["ranges_mpa"]), flattened(cycles["counts"])[0]
    )


def _damage(
    cycles: pl.DataFrame, section: Section, ranges_mpa: Floats, groups: Integers, counts: Floats
) -> pl.DataFrame:
    """`record_damage`, with the lists of `cycles` also given flat.

    `damage` is Miner's sum at the hot spot. `del_mpa` is the damage-equivalent range of nominal
    stress, for a slope of 3 and 600 cycles, and `del5_mpa` that for a slope of 5. All are null
    where the counts are.
    """
    each = section.curve().damage_per_cycle(section.stress_factor * ranges_mpa)
    squares = ranges_mpa * ranges_mpa
    cubes = counts * ranges_mpa * squares
    usable = pl.when(pl.col("counts").is_not_null())
    return cycles.select(
        *DAMAGE.key,
        damage=usable.then(pl.Series(sum_each(counts * each, groups))),
        del_mpa=usable.then(pl.Series(np.cbrt(sum_each(cubes, groups) / RECORD_SECONDS))),
        del5_mpa=usable.then(pl.Series(sum_each(cubes * squares, groups) / RECORD_SECONDS) ** 0.2),
    )


def _update_month(task: _Task) -> None:
    store = task.store
    files = part_files(store, _STEP, _TABLES, task.part)
    with store.ledger.making(f"{_STEP}/{task.part}", task.key, files):
        days = [_day(task, part) for part in store.parts(CYCLES, f"{task.part}/")]
        store.write(DAMAGE, pl.concat(damage for damage, _ in days), task.part)
        spectra = [spectrum for _, spectra in days for spectrum in spectra]
        store.write(MONTHLY_SPECTRA, _merged(spectra, task.section, task.part[:7]), task.part)


def _day(task: _Task, part: str) -> tuple[pl.DataFrame, list[_Spectrum]]:
    """The damage of one part of `cycles`, and the spectrum of each of its signals."""
    cycles = task.store.scan_parts(CYCLES, [part]).drop("residue_mpa").collect()
    (ranges_mpa, groups), (counts, _) = flattened(cycles["ranges_mpa"]), flattened(cycles["counts"])
    usable = cycles["counts"].is_not_null().to_numpy()
    spectra, ends, first = [], np.append(0, np.cumsum(groups)), 0
    for size, signal in cycles["signal"].rle().struct.unnest().iter_rows():
        own = slice(ends[first], ends[first + size])
        if records := int(usable[first : first + size].sum()):
            _, class_ranges_mpa, class_counts = class_cycles(ranges_mpa[own], counts[own])
            spectra.append(_Spectrum(signal, records, class_ranges_mpa, class_counts))
        first += size
    return _damage(cycles, task.section, ranges_mpa, groups, counts), spectra


def _merged(spectra: Sequence[_Spectrum], section: Section, month: str) -> pl.DataFrame:
    """The rows of `monthly_spectra`."""
    if not spectra:
        return MONTHLY_SPECTRA.empty()
    days, records = defaultdict(list), Counter[str]()
    for spectrum in spectra:
        days[spectrum.signal].append((spectrum.ranges_mpa, spectrum.cycles))
        records[spectrum.signal] += spectrum.records
    merged = [class_cycles(*map(np.concatenate, zip(*d, strict=True))) for d in days.values()]
    classes, ranges_mpa, cycles = map(np.concatenate, zip(*merged, strict=True))
    sizes = [len(spectrum[0]) for spectrum in merged]
    return pl.DataFrame(
        {
            "turbine": section.turbine,
            "section": section.name,
            "signal": np.repeat(list(days), sizes),
            "month": month,
            "range_class": classes,
            "range_mpa": ranges_mpa,
            "cycles": cycles,
            "records": np.repeat(list(records.values()), sizes),
        }
    )

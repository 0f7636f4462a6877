"""The damage of low-frequency cycles, which last longer than a 10-minute record."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from mudline.arrays import Floats, Integers
from mudline.conventions import RECORD_SECONDS, RECORDS_PER_DAY
from mudline.fatigue.signals import NACELLE_SIGNALS
from mudline.site import Site
from mudline.site.sections import Section
from mudline.store import Store
from mudline.store.tables.strain import LOW_FREQUENCY, STRETCHES
from mudline.strain.counts import as_lists, flattened
from mudline.strain.parts import section_month
from mudline.strain.residue_joining import ADDED, join_with_sums
from mudline.workers import Workers


def low_frequency_table(site: Site, store: Store) -> pl.DataFrame:
    """The `low_frequency` table: for each section and signal, the damage that joining adds.

    Reads `stretches` one month at a time, and joins the stretches that continue into the next
    month. The column `factor` is the damage with residues joined over the damage without, in
    stretches of at least `min_stretch_minutes`. A lifetime multiplies record damage by it.

    Low-frequency cycles accrue with the time that a stretch spans, gaps included, while the
    records' own damage covers only the records. So the factor is 1 + c A / D, with A the damage
    that joining adds, D the records' own, and c the share of the time that has records.
    """
    parts = set(store.parts(STRETCHES))
    months = sorted({part[:7] for part in parts})
    places = {part[7:] for part in parts}
    sections = [one for one in site.sections if section_month(one, "") in places]
    least_records = 60 * site.strain.min_stretch_minutes / RECORD_SECONDS

    def of_section(section: Section) -> list[dict[str, Any]]:
        by_signal: dict[str, _SignalTotals] = {}
        own = sorted(parts.intersection(section_month(section, month) for month in months))
        for part in own:
            for signal, month in _stretches(store.scan_parts(STRETCHES, [part])):
                by_signal.setdefault(signal, _SignalTotals(section, least_records)).extend(month)
        return [totals.finish(signal) for signal, totals in by_signal.items()]

    by_section = Workers(site.operations.threads).map(of_section, sections, "low frequencies")
    return LOW_FREQUENCY.frame([row for rows in by_section for row in rows])


class _Stretches(NamedTuple):
    """One signal's rows of `stretches` in a month, each of which holds `counts` stretches.

    `sums` has rows for the records, their damage and `ADDED`.
    """

    first_s: Integers
    last_s: Integers
    sums: Floats
    counts: Integers
    continues: bool
    residues_mpa: pl.Series


def _stretches(part: pl.LazyFrame) -> Iterator[tuple[str, _Stretches]]:
    """Each signal of a part, whose rows are in the order of their signals and times."""
    rows = part.collect()
    first_s, last_s = (
        rows[end].to_physical().to_numpy() // 10**6 for end in ("first_time", "last_time")
    )
    sums = np.array([rows[name].to_numpy() for name in ("records", "record_damage", *ADDED)])
    continues, residues_mpa, start = rows["continues"].to_numpy(), rows["residue_mpa"], 0
    counts = rows["stretches"].fill_null(1).to_numpy()
    for run in rows["signal"].rle():
        own = slice(start, start + run["len"])
        yield (
            run["value"],
            _Stretches(
                first_s[own],
                last_s[own],
                sums[:, own],
                counts[own],
                continues[start],
                residues_mpa[own],
            ),
        )
        start = own.stop


def _equivalent_cycles(sum_mpa3: float, sum_mpa5: float, share: float) -> dict[str, float]:
    """The range S and number n of equal cycles that have a `share` of these Σ n S³ and Σ n S⁵."""
    if not (sum_mpa3 > 0 and sum_mpa5 > 0):
        return {}
    range_mpa = (sum_mpa5 / sum_mpa3) ** 0.5
    return {"range_mpa": range_mpa, "cycles": share * sum_mpa3 / range_mpa**3}


@dataclass
class _SignalTotals:
    """One signal's running totals, each as (records, record damage, *ADDED, records spanned).

    The latest stretch stays open, with its residue, since the next month may continue it.
    """

    section: Section
    least_records: float
    everything: np.ndarray = field(default_factory=lambda: np.zeros(6))
    in_long_stretches: np.ndarray = field(default_factory=lambda: np.zeros(6))
    longest: float = 0.0
    open_totals: np.ndarray = field(default_factory=lambda: np.zeros(6))
    open_last_s: int = 0
    open_residue_mpa: pl.Series = field(
        default_factory=lambda: as_lists(np.empty(0), np.zeros(1, int))
    )

    def extend(self, month: _Stretches) -> None:
        before_s, residues_mpa = month.first_s - RECORD_SECONDS, month.residues_mpa
        if month.continues:
            before_s[0] = self.open_last_s
        totals = np.vstack([month.sums, (month.last_s - before_s) / RECORD_SECONDS]).T
        if month.continues:
            both_mpa, lengths = flattened(pl.concat([self.open_residue_mpa, residues_mpa[:1]]))
            added, left_mpa, left = join_with_sums(
                both_mpa, lengths, np.zeros(1, int), self.section
            )
            totals[0] += self.open_totals + np.array([0.0, 0.0, *added[0], 0.0])
            if len(totals) == 1:
                residues_mpa = as_lists(left_mpa, left)
        else:
            self._close(self.open_totals[None])
        self._close(totals[:-1], month.counts[:-1])
        self.open_totals, self.open_last_s = totals[-1], month.last_s[-1]
        self.open_residue_mpa = residues_mpa[-1:]

    def finish(self, signal: str) -> dict[str, Any]:
        self._close(self.open_totals[None])
        records, damage, added, *_ = self.everything.tolist()
        long_records, long_damage, long_added, mpa3, mpa5, spanned = self.in_long_stretches.tolist()
        coverage = long_records / spanned if spanned else None
        return {
            "turbine": self.section.turbine,
            "section": self.section.name,
            "signal": signal,
            "records": round(records),
            "joined_records": round(long_records),
            "longest_stretch_h": self.longest * RECORD_SECONDS / 3600,
            "record_damage": damage,
            "joined_damage": damage + added,
            "share": added / (damage + added) if damage + added > 0 else None,
            "factor": 1 + coverage * long_added / long_damage if coverage and long_damage else 1.0,
            "coverage": coverage,
            "note": self._note(signal),
            **(_equivalent_cycles(mpa3, mpa5, records / spanned) if spanned else {}),
        }

    def _close(self, totals: np.ndarray, counts: Integers | int = 1) -> None:
        lengths = totals[:, 0] / counts
        self.everything += totals.sum(axis=0)
        self.in_long_stretches += totals[lengths >= self.least_records].sum(axis=0)
        self.longest = max(self.longest, lengths.max(initial=0.0))

    def _note(self, signal: str) -> str | None:
        if not self.in_long_stretches[0]:
            return "No stretch is long enough to join, so low-frequency cycles are not included"
        if signal in NACELLE_SIGNALS:
            return "Joined only while the nacelle stands still, so a lower bound"
        if self.longest < RECORDS_PER_DAY:
            return "No stretch lasts a day, so cycles longer than that are missed"
        return None

"""A turbine's conditions and a section's damage, read from the store as arrays."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from typing import Final, NamedTuple

import numpy as np
import polars as pl

from mudline.arrays import Flags, Floats, Integers
from mudline.conventions import RECORD_SECONDS, RECORDS_PER_DAY
from mudline.fatigue.signals import heading_signal
from mudline.lifetime.binned.bins import UNKNOWN, encode
from mudline.lifetime.records import SLOT, in_time_order, scada_records, sea_records
from mudline.lifetime.service import Service
from mudline.site import Site
from mudline.site.lifetime import Dimension, LifetimeSettings
from mudline.slots import gaps_in, places_in
from mudline.store import Store
from mudline.store.tables.strain import DAMAGE, LOW_FREQUENCY, STRAIN_RECORDS

DEL_SLOPES: Final = np.array([3.0, 5.0])
"""The S-N slopes m of the stored damage-equivalent stress ranges (DELs)."""
LONGEST_OUTAGE: Final = 14 * RECORDS_PER_DAY
"""The most records that a gap in the SCADA may last, to be taken for an outage."""


@dataclass(frozen=True)
class Conditions:
    """Records in time order: each one's slot, bin code (see `bins.py`) and yaw, NaN if unknown."""

    slots: Integers
    codes: Integers
    yaw_deg: Floats

    def __len__(self) -> int:
        return len(self.slots)

    def where(self, keep: Flags | Integers) -> "Conditions":
        """Some of the records."""
        return Conditions(self.slots[keep], self.codes[keep], self.yaw_deg[keep])

    def at(self, slots: Integers) -> "Conditions":
        """The conditions at the times `slots`; unknown at a time that has no record here."""
        place = places_in(self.slots, slots)
        codes, yaw_deg = np.append(self.codes, UNKNOWN), np.append(self.yaw_deg, np.nan)
        return Conditions(slots, codes[place], yaw_deg[place])

    def outages(self, longest: float = np.inf) -> Integers:
        """The gaps of up to `longest` slots, as [gap, first or exclusive last slot]."""
        gaps = gaps_in(self.slots, longest=longest)
        return np.column_stack([self.slots[gaps] + 1, self.slots[gaps + 1]])


NO_CONDITIONS = Conditions(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


class SummedYaws(NamedTuple):
    """What the yaw correction needs of rows that each stand for several records of a ring.

    `counts` is the records by [row, yaw class]. `relative` is their sum, rotated to the nacelle, as
    [row, quantity, heading]. The quantities are the damage, and DEL^m for each of `DEL_SLOPES`.
    """

    counts: Floats
    relative: Floats


@dataclass(frozen=True)
class Campaign:
    """The measured damage [record, signal] of signals that are usable in the same records.

    `slow_factors` holds each signal's low-frequency factor: the factor on its damage for cycles
    longer than a record. `damage` does not include it. `dels_mpa` holds the records'
    damage-equivalent stress ranges for the S-N slopes 3 and 5, [record, slope, signal], if read.
    After `block_sums`, each row is the mean of as many records as `records` says, with `yaws`.
    """

    signals: tuple[str, ...]
    conditions: Conditions
    damage: Floats
    slow_factors: Floats
    dels_mpa: Floats | None = None
    records: Integers | None = None
    yaws: SummedYaws | None = None

    def where(self, keep: Flags | Integers) -> "Campaign":
        """Some of the records."""
        return replace(
            self,
            conditions=self.conditions.where(keep),
            damage=self.damage[keep],
            dels_mpa=None if self.dels_mpa is None else self.dels_mpa[keep],
            records=None if self.records is None else self.records[keep],
            yaws=self.yaws and SummedYaws(*(values[keep] for values in self.yaws)),
        )

    def of_dels(self, index: int) -> "Campaign":
        """The campaign with DEL^m in place of damage, for the slope m = `DEL_SLOPES[index]`."""
        assert self.dels_mpa is not None
        dels_mpa = self.dels_mpa[:, index].astype(np.float64)
        powers = reduce(np.multiply, [dels_mpa] * int(DEL_SLOPES[index]))  # `**` is far slower.
        yaws = self.yaws and self.yaws._replace(relative=self.yaws.relative[:, [1 + index]])
        return replace(self, damage=powers, dels_mpa=None, yaws=yaws)

    def ring_columns(self, headings_deg: Sequence[int]) -> list[int]:
        """The columns of these fixed headings; none unless the campaign has them all."""
        names = [heading_signal(heading) for heading in headings_deg]
        return list(map(self.signals.index, names)) if set(names) <= set(self.signals) else []


@dataclass(frozen=True)
class Measurements:
    """All that was measured at one section, and its turbine's SCADA.

    `strays` counts the records that were left out because they lie outside the period of service.
    """

    turbine: str
    section: str
    scada: Conditions
    campaigns: list[Campaign]
    unusable_signals: list[str]
    strays: int = 0


def measured_sections(store: Store) -> list[tuple[str, str]]:
    """The turbine and name of each section that has records."""
    return store.query("lifetime/measured_sections").rows()


def read_conditions(
    store: Store, settings: LifetimeSettings, turbine: str | None, wind_gain: float = 1.0
) -> Conditions:
    """The binned conditions of a turbine's SCADA; for None, those of the met-ocean records.

    Wind speeds are multiplied by `wind_gain` before they are binned.
    """
    if turbine is None:
        nothing = {"state": pl.lit(None, pl.Int64), "yaw_deg": pl.lit(None, pl.Float64)}
        rows = sea_records(store).with_columns(**nothing)
    elif "wave_height" in settings.bins:
        waves = sea_records(store).select("slot", "hs_m")
        rows = scada_records(store, turbine).join(waves, "slot", "left", maintain_order="left")
    else:
        rows = scada_records(store, turbine).with_columns(hs_m=pl.lit(None, pl.Float64))
    values = {column.name: column.to_numpy() for column in rows}
    sectors = settings.wind_direction_sectors
    classes: dict[Dimension, Floats] = {
        "state": values["state"],
        "wind_speed": values["wind_speed_ms"] / (settings.wind_speed_step_ms / wind_gain),
        "wind_direction": np.floor(values["wind_direction_deg"] * sectors / 360 + 0.5) % sectors,
        "turbulence": values["turbulence_intensity"] / settings.turbulence_step,
        "wave_height": values["hs_m"] / settings.wave_height_step_m,
    }
    codes = sum(encode(name, np.floor(np.fmax(number, -1))) for name, number in classes.items())
    return Conditions(values["slot"], np.asarray(codes), values["yaw_deg"])


def read_metocean(store: Store, settings: LifetimeSettings, turbine: str) -> Conditions:
    """The conditions of the met-ocean records, if the probabilities are to come from them.

    Damage is binned by the nacelle's wind, so the met-ocean wind is scaled to read as that does.
    """
    if settings.probability_source != "metocean":
        return NO_CONDITIONS
    return read_conditions(store, settings, None, nacelle_gain(store, turbine) or 1.0)


def nacelle_gain(store: Store, turbine: str) -> float | None:
    """A turbine's mean wind over the met-ocean wind of the same times; None if they hardly meet."""
    gains = store.query("lifetime/nacelle_gain", turbine=turbine)["gain"]
    return float(gains[0]) if len(gains) else None


def read_measurements(
    store: Store, site: Site, turbine: str, section: str, service: Service, with_dels: bool = False
) -> Measurements:
    """Read a section's damage. Signals that are usable in the same records form one campaign.

    The damage of a record that lacks samples at its ends is scaled up to ten minutes.
    """
    settings = site.lifetime
    scada = read_conditions(store, settings, turbine)
    scada = scada.where(service.holds(scada.slots))
    ready_made = [
        source.signal
        for source in site.sources
        if source.kind == "cycles" and (source.turbine, source.section) == (turbine, section)
    ]
    factors = store.scan(LOW_FREQUENCY).filter(turbine=turbine, section=section)
    slow = dict(factors.select("signal", "factor").drop_nulls().collect().iter_rows())
    rows = store.scan(STRAIN_RECORDS).filter(turbine=turbine, section=section)
    known, durations_s = in_time_order(rows.select(SLOT, "duration_s").drop_nulls().collect())
    to_whole = np.append(RECORD_SECONDS / durations_s.to_numpy(), 1)
    alike: dict[bytes, dict[str, Floats]] = defaultdict(dict)
    unusable, strays = [], 0
    for signal, slots, values in _section_damage(store, turbine, section, with_dels):
        if signal not in ready_made:  # Those counts are taken to cover ten minutes already.
            values[0] *= to_whole[places_in(known.to_numpy(), slots)]
        in_service = service.holds(slots)
        strays = max(strays, int(np.count_nonzero(~in_service)))
        if (usable := in_service & ~np.isnan(values[0])).any():
            alike[slots[usable].tobytes()][signal] = values if usable.all() else values[:, usable]
        else:
            unusable.append(signal)
    campaigns = [
        Campaign(
            signals=tuple(group),
            conditions=scada.at(np.frombuffer(slots, np.int64)),
            damage=np.column_stack([values[0] for values in group.values()]),
            slow_factors=np.where(settings.low_frequency, [slow.get(s, 1.0) for s in group], 1.0),
            dels_mpa=np.stack([values[1:].T for values in group.values()], 2, dtype=np.float32)
            if with_dels
            else None,
        )
        for slots, group in alike.items()
    ]
    return Measurements(turbine, section, scada, campaigns, unusable, strays)


def _section_damage(
    store: Store, turbine: str, section: str, with_dels: bool
) -> Iterator[tuple[str, Integers, Floats]]:
    """Each signal of a section by name, its slots in order, and its [damage or DEL, record].

    The table is read a month at a time, which takes far less memory than reading it whole.
    """
    quantities = ("damage", "del_mpa", "del5_mpa") if with_dels else ("damage",)
    by_signal = defaultdict(list)
    for _, parts in groupby(store.parts(DAMAGE), lambda part: part[:7]):
        rows = store.scan_parts(DAMAGE, list(parts)).filter(turbine=turbine, section=section)
        month = (
            rows.select("signal", SLOT, *quantities).collect().partition_by("signal", as_dict=True)
        )
        for (signal,), own in month.items():
            by_signal[str(signal)].append(
                np.array([one.to_numpy() for one in own.get_columns()[1:]])
            )
    for signal in sorted(by_signal):
        values = np.hstack(by_signal.pop(signal))
        if (np.diff(values[0]) < 0).any():
            values = values[:, np.argsort(values[0])]
        yield signal, values[0].astype(np.int64), values[1:]

"""Read a turbine's conditions and a section's damage from the store, record by record."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import polars as pl

from mudline.arrays import Floats, Integers
from mudline.conventions import RECORD_SECONDS
from mudline.lifetime.binned.bins import encode
from mudline.lifetime.binned.campaign import NO_CONDITIONS, Campaign, Conditions, Measurements
from mudline.lifetime.records import SLOT, in_time_order, scada_records, sea_records
from mudline.lifetime.service import Service, record_days, sections_in, service_periods
from mudline.site import Site
from mudline.site.lifetime import Dimension, LifetimeSettings
from mudline.slots import places_in
from mudline.store import Store
from mudline.store.tables.strain import DAMAGE, LOW_FREQUENCY, STRAIN_RECORDS


def measured_sections(store: Store) -> list[tuple[str, str]]:
    """The turbine and name of each section that has records."""
    return sections_in(record_days(store))


def read_conditions(
    store: Store, settings: LifetimeSettings, turbine: str | None, wind_gain: float = 1.0
) -> Conditions:
    """The binned conditions of a turbine's SCADA; for None, those of the met-ocean records.

    Wind speeds are multiplied by `wind_gain` before they are binned.
    """
    if turbine is None:
        nothing = {"state": pl.lit(None, pl.Int64), "yaw_deg": pl.lit(None, pl.Float64)}
        rows = sea_records(store).with_columns(**nothing)
    else:
        rows = scada_records(store, [turbine])[turbine]
    return conditions_of(rows, store, settings, wind_gain)


def conditions_of(
    rows: pl.DataFrame, store: Store, settings: LifetimeSettings, wind_gain: float = 1.0
) -> Conditions:
    """`read_conditions` for records at hand. The codes hold the conditions in `settings.bins`."""
    if "wave_height" in settings.bins and "hs_m" not in rows:
        waves = sea_records(store).select("slot", "hs_m")
        rows = rows.join(waves, "slot", "left", maintain_order="left")
    sectors, codes = settings.wind_direction_sectors, np.zeros(rows.height, np.int64)
    steps: dict[Dimension, tuple[str, float]] = {
        "state": ("state", 1),
        "wind_speed": ("wind_speed_ms", settings.wind_speed_step_ms / wind_gain),
        "turbulence": ("turbulence_intensity", settings.turbulence_step),
        "wave_height": ("hs_m", settings.wave_height_step_m),
    }
    for name in settings.bins:
        if name == "wind_direction":
            number = np.floor(rows["wind_direction_deg"].to_numpy() * sectors / 360 + 0.5) % sectors
        else:
            number = rows[steps[name][0]].to_numpy() / steps[name][1]
        codes |= encode(name, np.floor(np.fmax(number, -1)))
    return Conditions(rows["slot"].to_numpy(), codes, rows["yaw_deg"].to_numpy())


def read_metocean(
    store: Store, settings: LifetimeSettings, turbine: str | None = None
) -> Conditions:
    """The conditions of the met-ocean records, if the probabilities are to come from them.

    Damage is binned by the nacelle's wind, so the met-ocean wind is scaled to the `turbine`'s.
    """
    if settings.probability_source != "metocean":
        return NO_CONDITIONS
    return read_conditions(store, settings, None, (turbine and nacelle_gain(store, turbine)) or 1.0)


def nacelle_gain(store: Store, turbine: str) -> float | None:
    """A turbine's mean wind over the met-ocean wind of the same times; None if they hardly meet."""
    gains = store.query("lifetime/nacelle_gain", turbine=turbine)["gain"]
    return float(gains[0]) if len(gains) else None


def read_measurements(
    store: Store, site: Site, turbine: str, section: str, service: Service | None = None
) -> Measurements:
    """Read a section's damage in its turbine's period of `service`, record by record."""
    service = service or service_periods(site, store)[turbine]
    scada = read_conditions(store, site.lifetime, turbine)
    found = section_records(store, site, (turbine, section), scada, service, with_dels=False)
    return with_slow_factors(found, store, site.lifetime)


def with_slow_factors(
    found: Measurements, store: Store, settings: LifetimeSettings
) -> Measurements:
    """The measurements with their signals' low-frequency factors, if the settings want those."""
    if not settings.low_frequency:
        return found
    factors = store.scan(LOW_FREQUENCY).filter(turbine=found.turbine, section=found.section)
    slow = dict(factors.select("signal", "factor").drop_nulls().collect().iter_rows())
    campaigns = [
        replace(one, slow_factors=np.array([slow.get(signal, 1.0) for signal in one.signals]))
        for one in found.campaigns
    ]
    return replace(found, campaigns=campaigns)


def ready_made_signals(site: Site) -> list[tuple[str | None, ...]]:
    """The turbine, section and signal of each source of ready-made cycles."""
    return [(one.turbine, one.section, one.signal) for one in site.sources if one.kind == "cycles"]


def section_records(
    store: Store,
    site: Site,
    place: tuple[str, str],
    scada: Conditions,
    service: Service,
    *,
    with_dels: bool,
    month: str = "",
    signals: Collection[str] = (),
) -> Measurements:
    """A section's records, or those of a `month` or some `signals`, without low-frequency factors.

    Signals that are usable in the same records form one campaign. The damage of a record that lacks
    samples at its ends is scaled up to ten minutes.
    """
    scada, ready_made = scada.where(service.holds(scada.slots)), ready_made_signals(site)
    here = (pl.col("turbine") == place[0]) & (pl.col("section") == place[1])
    rows = store.scan(STRAIN_RECORDS, month).filter(here)
    known, durations_s = in_time_order(rows.select(SLOT, "duration_s").drop_nulls().collect())
    to_whole = np.append(RECORD_SECONDS / durations_s.to_numpy(), 1)
    wanted = here & pl.col("signal").is_in(list(signals)) if signals else here
    alike: dict[bytes, dict[str, Floats]] = defaultdict(dict)
    unusable, strays = [], 0
    for signal, slots, values in _damage_by_signal(store, wanted, with_dels, month):
        if (*place, signal) not in ready_made:  # Those counts are taken to cover ten minutes.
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
            slow_factors=np.ones(len(group)),
            dels_mpa=np.stack([values[1:].T for values in group.values()], 2, dtype=np.float32)
            if with_dels
            else None,
        )
        for slots, group in alike.items()
    ]
    return Measurements(*place, scada, campaigns, unusable, strays)


def _damage_by_signal(
    store: Store, wanted: pl.Expr, with_dels: bool, prefix: str
) -> Iterator[tuple[str, Integers, Floats]]:
    """Each signal of the `wanted` rows by name, its slots in order, and [damage or DEL, record].

    The table is read a month at a time, which takes far less memory than reading it whole.
    """
    quantities = ("damage", "del_mpa", "del5_mpa") if with_dels else ("damage",)
    by_signal = defaultdict(list)
    for _, parts in groupby(store.parts(DAMAGE, prefix), lambda part: part[:7]):
        rows = store.scan_parts(DAMAGE, list(parts)).filter(wanted)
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

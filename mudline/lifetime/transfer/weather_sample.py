"""A weighted sample of one turbine's measured wind and waves, for each bin of its loads."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from mudline.arrays import Flags, Floats, Integers
from mudline.conventions import RECORDS_PER_DAY, STATES
from mudline.lifetime.records import sea_records
from mudline.lifetime.transfer.ring_loads import BinnedLoads
from mudline.simulation.waves import jonswap
from mudline.store import Store

_SAMPLE_SIZE = 5000
_NEAREST_RECORDS = 16
_FEWEST_WAVE_RECORDS = 14 * RECORDS_PER_DAY
_YAWS_DEG = 180
_GOLDEN_SHARE = 0.618034


@dataclass(frozen=True)
class WeatherSample:
    """Records of wind and waves, with no value missing.

    Attributes:
        slot: each record's time, as its number of 10-minute periods since 1970.
        state: its position in `STATES`; −1 if unknown.
        own_turbulence: whether its turbulence intensity is the turbine's own.
        misalignment_deg: the compass angle from the nacelle's direction to that of the waves.
        weights: [bin, record]. Each row sums to 1, and averages over the records of its bin.
    """

    slot: Integers
    state: Integers
    wind_speed_ms: Floats
    turbulence_intensity: Floats
    own_turbulence: Flags
    yaw_deg: Floats
    hs_m: Floats
    tp_s: Floats
    misalignment_deg: Floats
    weights: Floats
    _seas: dict[bytes, Floats] = field(repr=False)

    def operating(self, cut_in_ms: float, cut_out_ms: float) -> Flags:
        """Whether the rotor runs: by the state, or where that is unknown by the wind."""
        runs = (self.wind_speed_ms >= cut_in_ms) & (self.wind_speed_ms <= cut_out_ms)
        return np.where(self.state < 0, runs, self.state != STATES.index("idling"))

    def wave_spectra(self, frequencies_rad_s: Floats) -> Floats:
        """The spectral density [record, frequency] in m² s/rad, kept for every structure's use."""
        if (key := frequencies_rad_s.tobytes()) not in self._seas:
            tp_s = self.tp_s.clip(0.5)
            self._seas[key] = jonswap(frequencies_rad_s, self.hs_m[:, None], tp_s[:, None])
        return self._seas[key]

    def with_turbulence(self, intensity: Floats) -> "WeatherSample":
        """The same records in another turbulence."""
        return replace(self, turbulence_intensity=intensity)


@dataclass(frozen=True)
class Weather:
    """All of a turbine's records, with the gaps filled.

    `waves_known` says whether the wave heights and periods rest on enough measurements.
    """

    records: pl.DataFrame
    waves_known: bool

    @classmethod
    def read(cls, store: Store, scada: pl.DataFrame) -> "Weather | None":
        """The weather of a turbine's `scada_records`; None if neither it nor the site has wind."""
        records = _records(store, scada)
        if records.is_empty():
            return None
        known = records.drop_nulls("hs_m")
        enough = min(_FEWEST_WAVE_RECORDS, records.height / 2)
        if known.height < enough:
            sea = store.query("lifetime/transfer_sea")
            known = max(known, sea, key=len)
        filled = _with_defaults(_with_waves_of_like_wind(records, known))
        return cls(filled, known["tp_s"].count() >= enough)

    def sample(self, loads: BinnedLoads, wind_step_ms: float) -> WeatherSample:
        """Draw the records of each bin evenly from calm to rough, and the rough ones more often.

        A bin that the weather never reached takes the records nearest to it in wind speed.
        """
        state, wind, turbulence, hs = (
            self.records[name].to_numpy()
            for name in ("state", "wind_speed_ms", "turbulence_intensity", "hs_m")
        )
        classes = np.floor(wind / wind_step_ms).astype(np.int16)
        size = max(_SAMPLE_SIZE // len(loads.states), _NEAREST_RECORDS)
        by_wind, by_state = np.argsort(classes, kind="stable"), {}
        for own_state in np.unique(loads.states):
            alike = by_wind[(state == own_state)[by_wind] & (own_state >= 0)]
            alike = alike if len(alike) else by_wind
            by_state[own_state] = alike, classes[alike]
        draws = []
        for own_state, own_class in zip(loads.states, loads.wind_classes, strict=True):
            alike, ordered = by_state[own_state]
            first, end = np.searchsorted(ordered, np.array([own_class, own_class + 1], np.int16))
            members = alike if own_class < 0 else alike[first:end]
            if not len(members):
                alike = np.sort(alike)
                apart_ms = np.abs(wind[alike] - (own_class + 0.5) * wind_step_ms)
                members = alike[np.argsort(apart_ms, kind="stable")[:_NEAREST_RECORDS]]
            drawn, weights = _draw(size, hs[members], turbulence[members] * wind[members])
            draws.append((members[drawn], weights))
        rows, positions = np.unique(np.concatenate([d for d, _ in draws]), return_inverse=True)
        weights = np.zeros((len(draws), len(rows)))
        bins = np.repeat(np.arange(len(draws)), [len(drawn) for drawn, _ in draws])
        np.add.at(weights, (bins, positions), np.concatenate([weight for _, weight in draws]))
        columns = {column.name: column.to_numpy() for column in self.records[rows]}
        return WeatherSample(**columns, weights=weights, _seas={})


def _records(store: Store, scada: pl.DataFrame) -> pl.DataFrame:
    """The wind and waves of a turbine's records; without any SCADA, those of the site.

    The nacelle is taken to face the wind.
    """
    own, sea = scada.drop_nulls("wind_speed_ms"), sea_records(store)
    if own.is_empty():
        own = pl.concat([own, sea.select("slot", "wind_speed_ms").drop_nulls()], how="diagonal")
    yaw_deg = pl.coalesce("yaw_deg", "wind_direction_deg_sea")
    return own.join(sea, "slot", "left", suffix="_sea", maintain_order="left").select(
        "slot",
        pl.col("state").fill_null(-1),
        "wind_speed_ms",
        pl.coalesce("turbulence_intensity", "turbulence_intensity_sea"),
        pl.col("turbulence_intensity").is_not_null().alias("own_turbulence"),
        yaw_deg,
        "hs_m",
        "tp_s",
        misalignment_deg=pl.col("wave_direction_deg") - yaw_deg,
    )


def _draw(size: int, *drivers: Floats) -> tuple[Integers, Floats]:
    """Systematic sampling, with a chance that grows with the fourth power of the load's drivers."""
    count = len(drivers[0])
    if count <= size:
        return np.arange(count), np.full(count, 1 / count)
    chance = np.ones(count)
    for driver in drivers:
        power = np.square(np.square(driver))
        chance += power / (np.mean(power) or 1.0)
    # Made unique by their places, the keys keep their order in a sort that is not stable, and fast.
    keys = (chance / chance.max() * (2**62 // count)).astype(np.int64) * count + np.arange(count)
    order = np.sort(keys) % count
    steps = (np.arange(size) + 0.5) * chance.sum() / size
    drawn = order[np.searchsorted(np.cumsum(chance[order]), steps)]
    return drawn, 1 / chance[drawn] / np.sum(1 / chance[drawn])


def typical_hs_m(wind_speed_ms: Floats) -> Floats:
    """A wave height for a wind at hub height: half a metre of swell and a wind sea of 0.009 U²."""
    return 0.5 + 0.009 * wind_speed_ms**2


def _with_waves_of_like_wind(records: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """Give a record without waves those of one with waves and nearly the same wind."""
    if known.is_empty() or not records["hs_m"].has_nulls():
        return records
    known, wind = known.sort("wind_speed_ms", maintain_order=True), records["wind_speed_ms"]
    first, last = (known["wind_speed_ms"].search_sorted(wind, side) for side in ("left", "right"))
    among_equals = (np.arange(len(wind)) * _GOLDEN_SHARE % 1) * (last - first).to_numpy()
    donors = known[(first.to_numpy() + among_equals.astype(int)).clip(max=known.height - 1)]
    growth = typical_hs_m(wind.to_numpy()) / typical_hs_m(donors["wind_speed_ms"].to_numpy())
    donated = {
        "hs_m": donors["hs_m"] * growth,
        "tp_s": donors["tp_s"] * np.sqrt(growth),
        "misalignment_deg": donors["misalignment_deg"],
    }
    missing = pl.col("hs_m").is_null()
    return records.with_columns(
        pl.when(missing).then(values).otherwise(name).alias(name)
        for name, values in donated.items()
    )


def _with_defaults(records: pl.DataFrame) -> pl.DataFrame:
    """Fill what was never measured with values that are usual at sea, and spread unknown yaws."""
    wind = pl.col("wind_speed_ms")
    hs_m = pl.col("hs_m").fill_null(pl.Series(typical_hs_m(records["wind_speed_ms"].to_numpy())))
    return records.with_columns(
        hs_m,
        pl.col("tp_s").fill_null(2.5 + 3.2 * hs_m.sqrt()),
        pl.col("turbulence_intensity").fill_null(0.05 + 0.3 / wind.clip(3)),
        pl.col("misalignment_deg").fill_null(0.0),
        pl.col("yaw_deg").fill_null(pl.int_range(pl.len()) * _GOLDEN_SHARE % 1 * _YAWS_DEG),
    )

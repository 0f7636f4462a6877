"""Wind and waves from masts, buoys and hindcasts, at the file's own step."""

import polars as pl

from mudline.directions import wrap_expr
from mudline.readers import fino
from mudline.readers.guesses import SettingNeededError
from mudline.readers.metocean_columns import Selection, select_columns
from mudline.readers.notes import Notes
from mudline.readers.settings_check import refuse_idle_columns
from mudline.readers.tabular import intervals, names
from mudline.readers.tabular.flags import flag_labels, without_flagged
from mudline.readers.tabular.meanings import COMPONENTS, USUAL_HUB_HEIGHT_M
from mudline.readers.tabular.numbers import likely_numbers
from mudline.readers.tabular.repeats import only_rows, series_columns
from mudline.readers.tabular.rows import Plan, read_rows, value_of
from mudline.readers.tabular.table import Table, fold, listing
from mudline.readers.tabular.zones import note_clock_changes
from mudline.site.sources import MetoceanSource


def read_metocean(
    table: Table, source: MetoceanSource, hub_height_m: float | None, notes: Notes
) -> pl.DataFrame:
    """The table's rows, with directions as "from" and flagged values null."""
    chosen = select_columns(only_rows(table, source.where), source, hub_height_m, notes)
    table, columns = chosen.table, chosen.columns
    if not fino.is_dat(table):  # there, one source's settings serve a file for each parameter
        refuse_idle_columns(table.path, source, columns)
    values = {k: value_of(table, k, c, source.units, notes) for k, c in columns.items()}
    time = names.required_time_columns(table, source.columns)
    rows = read_rows(table, Plan(time, values, flag_labels(chosen.flags)), source, notes)
    rows = without_flagged(table, rows, columns, chosen.flags, chosen.good_flags, notes)
    # ERA5 has a row for each `expver`, final and preliminary, of which one is empty.
    if table.shared_time_axis or "expver" in table.names:
        measured = rows.filter(pl.any_horizontal(pl.col(list(columns)).is_not_null()))
        rows = measured if measured.height else rows
    rows = intervals.without_strays(rows, notes)
    intervals.require_clock(table.path, rows["time"])
    _require_one_series(chosen, rows, time)
    note_clock_changes(rows, notes)
    step_s = intervals.step_of(source, rows["time"])
    rows = intervals.to_start(table, rows, source, step_s, notes)
    rows = _coming_from(_with_peak_period(rows, source, notes), source, chosen, notes)
    return _from_components(rows).with_columns(
        step_s=pl.lit(step_s), wind_height_m=pl.lit(chosen.height_m, pl.Float64)
    )


def _require_one_series(chosen: Selection, rows: pl.DataFrame, time: tuple[str, ...]) -> None:
    """Refuse a table of several stations, grid points or heights."""
    table = chosen.table
    if not (series := series_columns(table, rows, time, list(chosen.columns.values()))):
        return
    guess: dict[str, object] = {}
    where = {name: values[0] for name, values in series.items()}
    for name, values in series.items():
        heights = likely_numbers(pl.Series(values))
        if fold(name).startswith(("height", "altitude")) and (heights.fill_null(0) > 0).all():
            nearest = (heights - USUAL_HUB_HEIGHT_M).abs().arg_min() or 0
            where[name], guess["wind_height_m"] = values[nearest], heights[nearest]
    held = " and ".join(f'"{name}" ({listing(values, 5)})' for name, values in series.items())
    cause = f"the table holds a series for each {held}"
    fix = f'choose one, as in where = {{ "{next(iter(where))}" = "{next(iter(where.values()))}" }}'
    raise SettingNeededError(table.path, cause, fix, where=where, **guess)


def _from_components(rows: pl.DataFrame) -> pl.DataFrame:
    """The wind's speed and direction, where the file has only its components.

    With u towards east and v towards north, in m/s, the speed is sqrt(u² + v²), and the wind comes
    from the compass direction atan2(-u, -v). A calm has no direction.
    """
    if COMPONENTS[0] not in rows:
        return rows
    east, north = map(pl.col, COMPONENTS)
    speed = (east**2 + north**2).sqrt()
    direction = pl.when(speed > 0).then(wrap_expr(pl.arctan2(-east, -north).degrees()))
    derived = {"wind_speed_ms": speed, "wind_direction_deg": direction}
    return rows.with_columns(**{key: each for key, each in derived.items() if key not in rows})


def _with_peak_period(rows: pl.DataFrame, source: MetoceanSource, notes: Notes) -> pl.DataFrame:
    """Derive a missing peak period Tp from the zero-crossing period Tz, as `tp_over_tz` times Tz.

    The default ratio, 1.286, is that of a JONSWAP spectrum with a peak enhancement factor of 3.3.
    """
    if "tz_s" not in rows or "tp_s" in rows:
        return rows
    detail = f"The file has no peak period; it is taken as {source.tp_over_tz:g} times Tz."
    notes.add("peak_period_derived", detail, severity="info")
    return rows.with_columns(tp_s=pl.col("tz_s") * source.tp_over_tz)


def _coming_from(
    rows: pl.DataFrame, source: MetoceanSource, chosen: Selection, notes: Notes
) -> pl.DataFrame:
    senses = {
        "wind_direction_deg": source.wind_direction,
        "wave_direction_deg": source.wave_direction,
    }
    for key in chosen.towards:
        if given := senses[key]:
            notes.overruled(key.removesuffix("_deg"), given, "towards")
        else:
            senses[key] = "towards"
            detail = f'"{chosen.columns[key]}" is a direction "towards", and was turned to "from".'
            notes.add("direction_turned", detail, channel=chosen.columns[key], severity="info")
    turned = [key for key, sense in senses.items() if sense == "towards" and key in rows]
    return rows.with_columns(_opposite(pl.col(key)).alias(key) for key in turned)


def _opposite(angle: pl.Expr) -> pl.Expr:
    """An impossible angle stays as it is, for the range check to find."""
    return pl.when(angle.is_between(0, 360)).then(wrap_expr(angle + 180)).otherwise(angle)

"""SCADA tables: long or one file per turbine, in any tabular format."""

from functools import partial

import polars as pl

from mudline.conventions import RECORD_SECONDS, STATES
from mudline.directions import circular_mean_expr
from mudline.errors import InputError
from mudline.readers.containers import Content
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.schemas import SCADA_VALUES
from mudline.readers.settings_check import refuse_idle_columns
from mudline.readers.tabular import intervals, meanings, names
from mudline.readers.tabular.cell_checks import is_normalised
from mudline.readers.tabular.cells import MISSING
from mudline.readers.tabular.flags import flag_columns, flag_labels, without_flagged
from mudline.readers.tabular.repeats import series_columns
from mudline.readers.tabular.rows import COMPASS, Label, Plan, read_rows, value_of
from mudline.readers.tabular.table import Table, fold, listing
from mudline.readers.tabular.zones import note_clock_changes
from mudline.readers.turbine_names import TurbineNames
from mudline.site import Site
from mudline.site.quality import QualitySettings
from mudline.site.sources import ScadaSource

_STATE_WORDS = {
    "operating": "operating|operation|production|producing|power production|run|running",
    "idling": "idling|idle|parked|stopped|standstill|standby",
    "transient": "transient|starting|startup|start-up|stopping|emergency stop",
}
_LARGEST_TURBINE_KW = 30_000


def scada_columns(
    table: Table, source: ScadaSource, hub_height_m: float | None, notes: Notes
) -> dict[str, str]:
    """The mapped columns; those that are recognised if the map names no measurement."""
    mapped = names.mapped_columns(table, source.columns)
    measured = mapped.keys() - {"turbine"}
    labels = ["turbine"] if measured else ["turbine", "state"]
    columns = names.recognised_columns(table, [k for k in labels if k not in mapped]) | mapped
    if not measured:
        found = meanings.choose(table, SCADA_VALUES, hub_height_m, notes)
        columns |= meanings.note_guesses(found.values(), notes)
    if not columns.keys() - {"turbine"}:
        fix = f"map them under [sources.columns]; the file has {listing(table.names)}"
        raise InputError(table.path, "no column is recognised as SCADA", fix)
    return columns


def read_scada(
    content: Content, table: Table, source: ScadaSource, site: Site, notes: Notes
) -> pl.DataFrame:
    """The rows of the site's turbines."""
    turbines = TurbineNames(source, [turbine.id for turbine in site.turbines])
    columns = scada_columns(table, source, site.site.hub_height_m, notes)
    refuse_idle_columns(table.path, source, columns)
    labels = {}
    if "turbine" in columns:
        labels["turbine"] = Label(columns.pop("turbine"), turbines.convert)
    if "state" in columns:
        labels["state"] = Label(columns.pop("state"), partial(_states, source=source, notes=notes))
    values = {key: value_of(table, key, name, source.units, notes) for key, name in columns.items()}
    flags = flag_columns(table, columns)
    plan = Plan(
        names.required_time_columns(table, source.columns), values, labels | flag_labels(flags)
    )
    rows = read_rows(table, plan, source, notes)
    rows = without_flagged(table, rows, columns, flags, source.good_flags, notes)
    if "turbine" in labels:
        rows = turbines.listed_rows(table, rows, notes)
    else:
        _require_one_turbine(table, rows, plan)
        turbine = pl.lit(turbines.of_file(content, table, notes), turbines.dtype)
        rows = rows.with_columns(turbine=turbine)
    if "power_kw" in values and values["power_kw"].unit is None:
        _require_kilowatts(table, rows)
    return _on_records(table, intervals.without_strays(rows, notes), source, notes)


def _require_one_turbine(table: Table, rows: pl.DataFrame, plan: Plan) -> None:
    """Refuse a table that holds a series for each value of a column that is not read."""
    taken = [value.column for value in plan.values.values()]
    for name, held in series_columns(table, rows, plan.time, taken).items():
        intervals.require_clock(table.path, rows["time"])
        cause = f'the table holds a series for each "{name}" ({listing(held, 5)})'
        fix = f'if these are turbines, set columns.turbine = "{name}"'
        raise SettingNeededError(table.path, cause, fix, columns={"turbine": name})


def _on_records(
    table: Table, rows: pl.DataFrame, source: ScadaSource, notes: Notes
) -> pl.DataFrame:
    """Stamp each row with the start of its 10-minute record, averaging shorter steps.

    Rows of a step longer than a record keep that step.
    """
    busiest = rows["turbine"].head(1_000_000).mode().sort()[0]
    one = rows["time"].filter(rows["turbine"] == busiest)
    intervals.require_clock(table.path, one)
    step_s = intervals.step_of(source, one)
    if len(one) < 4 and not source.step_minutes:
        step_s = RECORD_SECONDS
    note_clock_changes(rows, notes, by=("turbine",))
    rows = intervals.to_start(table, rows, source, step_s, notes)
    if step_s < RECORD_SECONDS:
        notes.add("averaged", f"Steps of {step_s} s were averaged to records.", severity="info")
        return _averaged(_possible(rows, notes), step_s, notes)
    return rows if step_s % RECORD_SECONDS else intervals.to_records(rows, notes)


def _possible(rows: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Null values outside the default ranges of `[quality]`, which a mean would hide."""
    for name, rule in QualitySettings().rules.items():
        if name not in rows:
            continue
        inside = rows[name].is_between(rule.min, rule.max)
        if count := int((~inside).sum()):
            detail = f"values outside {rule.min:g} to {rule.max:g} were left out of the means."
            notes.add("out_of_range", detail, count=count, channel=name)
            rows = rows.with_columns(pl.when(inside).then(name))
    return rows


def _averaged(rows: pl.DataFrame, step_s: int, notes: Notes) -> pl.DataFrame:
    """Ten-minute statistics of finer rows, where at least half of a record is there.

    The wind's variance is the mean of the rows' variances plus the variance of their means.
    """
    statistics = {}
    for name in rows.drop("time", "turbine").columns:
        column = pl.col(name)
        if name == "state":
            steady = column.drop_nulls().n_unique() == 1
            statistic = pl.when(steady).then(column.max()).otherwise(pl.lit("transient"))
        elif name == "wind_speed_std_ms":
            between = pl.col("wind_speed_ms").var(ddof=0) if "wind_speed_ms" in rows else None
            statistic = ((column**2).mean() + between).sqrt()
        else:
            statistic = circular_mean_expr(column) if name in COMPASS else column.mean()
        statistics[name] = pl.when(2 * step_s * column.count() >= RECORD_SECONDS).then(statistic)
    distinct = rows.unique(maintain_order=True)
    if conflicts := distinct.height - distinct.n_unique(["turbine", "time"]):
        detail = "rows repeat a time with other values; all went into the record's mean."
        notes.add("conflicting_duplicate", detail, count=conflicts)
    record = pl.col("time").dt.truncate(f"{RECORD_SECONDS}s")
    records = (
        distinct.sort("time", maintain_order=True).group_by("turbine", record).agg(**statistics)
    )
    return records.cast({name: rows.schema[name] for name in statistics})


def _states(cells: pl.Series, source: ScadaSource, notes: Notes) -> pl.Series:
    known = {word: state for state, words in _STATE_WORDS.items() for word in words.split("|")}
    known |= {fold(str(word)): state for state, words in source.states.items() for word in words}
    cells = cells.cast(pl.String)
    words = {
        cell: fold(cell).removesuffix(".0").removesuffix(".")
        for cell in cells.drop_nulls().unique().sort()
    }
    unknown = [cell for cell, word in words.items() if word not in known and word not in MISSING]
    if unknown:
        detail = f"rows have a state such as {listing(unknown, 5)} that `states` does not map."
        notes.add(
            "unknown_state", detail, count=int(cells.is_in(unknown).sum()), channel=cells.name
        )
    states = {cell: known[word] for cell, word in words.items() if word in known}
    return cells.replace_strict(states, default=None, return_dtype=pl.String).cast(pl.Enum(STATES))


def _require_kilowatts(table: Table, rows: pl.DataFrame) -> None:
    """Refuse power without a stated unit whose size suggests W or MW."""
    sample = rows.gather_every(1 + rows.height // 20_000)
    power = sample["power_kw"].filter(sample["power_kw"] > 0).sort()
    if len(power) < 3:
        return
    if is_normalised(sample["power_kw"]):
        cause = "the power has no stated unit, and looks like a share of the rated power"
        fix = (
            'export it in kW, or leave it out of columns; if it is in MW, set units.power_kw = "MW"'
        )
        raise InputError(table.path, cause, fix)
    high = power[int(0.9 * len(power))]
    windy = sample["wind_speed_ms"] > 6 if "wind_speed_ms" in rows else pl.lit(len(power) > 100)
    producing = sample.filter(windy, pl.col("power_kw") > 0.05).height
    in_megawatts = high < _LARGEST_TURBINE_KW / 1000 and producing >= max(3, len(power) / 10)
    if high > _LARGEST_TURBINE_KW or in_megawatts:
        unit = "MW" if in_megawatts else "W"
        cause = f"the power has no stated unit, and values such as {high:g} look like {unit}"
        if power[-1] <= 1:
            cause += ", or like a share of the rated power"
        fix = f'set units = {{ power_kw = "{unit}" }}, or "kW"'
        raise SettingNeededError(table.path, cause, fix, units={"power_kw": unit})

"""Tables with a row for each time and parameter, as historians and data portals export them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from typing import NamedTuple

import polars as pl

from mudline.errors import InputError
from mudline.readers.notes import Notes
from mudline.readers.tabular import names
from mudline.readers.tabular.meanings import meanings_of
from mudline.readers.tabular.numbers import likely_numbers
from mudline.readers.tabular.table import SAMPLE_ROWS, Facts, Table, check_width, fold, listing
from mudline.readers.tabular.words import words_of
from mudline.site.sources import TimeColumns

# Patterns for names, as in `names.py`.
_VALUE = (
    "numeriekewaarde (numeric|measured|obs|observation|data)?value (mess)?wert waarde meting "
    "valeur valore? verdi result"
)
_PARAMETER = (
    "(parameter|param|variable|signal|tag|element|metric|measurement|quantity|channel|grootheid)"
    "(name|id|code|omschrijving)? (standard)?name description"
)
_UNIT = "(parameter|value)?units? uom einheit eenheid(code)? unit[eé] unidad"
_WHERE_OR_WHEN = (
    "(station|stn|buoy|mast|platform|site|source|location|locatie|meetpunt|asset|device).* "
    "lat(itude)? lon(gitude)? .*(time|tijd|zeit|hour|heure|hora)(utc|cet|metcet)?"
)
_PLACE = "(bemonsterings)?(height|hoogte|altitude|level|depth)"


class _Parts(NamedTuple):
    """The columns that say what a row holds, and where."""

    parameter: str
    value: str
    unit: list[str]
    flag: list[str]
    place: list[str]


def unstacked(table: Table, columns: TimeColumns | None = None) -> Table:
    """The table with a column for each parameter, if it is such a table; else as it is.

    It also stays as it is if the map `columns` names its column of values.
    """
    values = names.matching(table.names, _VALUE)
    parameters = names.matching(table.names, _PARAMETER) if values else []
    mapped = columns.model_dump(exclude_none=True, exclude={"time"}).values() if columns else ()
    if not parameters or any(table.find(name) in values for name in mapped) or meanings_of(table):
        return table
    flags = [name for name in table.names if "flag" in words_of(name).ideas]
    unit, place = (names.matching(table.names, each)[:1] for each in (_UNIT, _PLACE))
    for parameter in parameters:
        parts = _Parts(parameter, values[0], unit, flags[:1], place)
        blocks = table.blocks([parameter, *unit, *place], Notes(table.path))
        held = [_trimmed(block).drop_nulls(parameter).unique() for block in blocks]
        if held and meanings_of(wide := _wide(table, parts, pl.concat(held).unique())):
            return wide
    return table


def _trimmed(block: pl.DataFrame) -> pl.DataFrame:
    return block.select(pl.all().cast(pl.String).str.strip_chars().replace("", None))


def _wide(table: Table, parts: _Parts, held: pl.DataFrame) -> Table:
    """`held` has each parameter with its units and places. Each place makes a column."""
    spellings = sorted(held[parts.parameter].unique())
    usual = {fold(each).rstrip("."): each for each in reversed(spellings)}
    label = pl.col(parts.parameter).replace({n: usual[fold(n).rstrip(".")] for n in spellings})
    if parts.place and held.n_unique([label, *parts.place]) > held.n_unique(label):
        label = pl.concat_str(label, pl.lit(" at "), pl.col(parts.place).fill_null("?"))
    check_width(table.path, held.n_unique(label))
    in_metres = parts.place and names.is_named(parts.place[0], "height altitude")
    units: dict[str, str] = {}
    facts: dict[str, Facts] = {}
    for (name,), rows in sorted(held.group_by(label.alias("\t")), key=lambda pair: str(pair[0])):
        stated = sorted({unit for each in parts.unit for unit in rows[each].drop_nulls()})
        units[name] = " or ".join(stated)  # which is no known unit, and is refused if it is read
        height_m = likely_numbers(rows[parts.place[0]])[0] if in_metres else None
        facts[name] = Facts(height_m=height_m if height_m and height_m > 0 else None)
    flags = {f"{name} flag": name for name in units if parts.flag}
    own = (parts.parameter, parts.value, *parts.unit, *parts.flag, *parts.place)
    others = [name for name in table.names if name not in own and name not in units]
    timed = {
        *names.time_columns(table, TimeColumns.model_validate({})),
        *names.dated_columns(table),
    }
    owners = {*names.candidates(others, "turbine"), *names.matching(others, _WHERE_OR_WHEN)}
    keys = [name for name in others if name in timed | owners]

    @cache
    def first_rows() -> pl.DataFrame:
        """The first rows of each parameter, so that a look at a column does not read the file."""
        early = pl.int_range(pl.len()).over(parts.parameter, *parts.place) < SAMPLE_ROWS
        found = table.blocks([*keys, *own], Notes(table.path))
        return reduce(lambda head, block: pl.concat([head, block]).filter(early), found)

    def blocks(wanted: Sequence[str], notes: Notes, few: bool = False) -> Iterator[pl.DataFrame]:
        read = list(dict.fromkeys(flags.get(name, name) for name in wanted if name not in keys))
        kept = []
        for block in [first_rows()] if few else table.blocks([*keys, *own], notes):
            labels = _trimmed(block.select(parts.parameter, *parts.place)).select(label).to_series()
            block = block.select(*(block[n] for n in (*keys, parts.value, *parts.flag)), labels)
            kept.append(block.filter(labels.is_in(read)) if read else block.select(keys))
        rows = pl.concat(kept).unique(maintain_order=True)
        if not read:
            yield pl.DataFrame([rows[name] for name in wanted])
            return
        if rows.height > 1.3 * rows.n_unique([*keys, parts.parameter]):
            cause = f"{listing(read, 3)}: the table has several values for each time"
            raise InputError(table.path, cause, "export one station and height to a file")
        cells = {name: (parts.value, name) for name in read}
        cells |= {name: (parts.flag[0], flags[name]) for name in wanted if name in flags}
        repeat = pl.int_range(pl.len()).over(*keys, parts.parameter).alias("\t")
        picked = (
            pl.col(column).filter(pl.col(parts.parameter) == parameter).first().alias(name)
            for name, (column, parameter) in cells.items()
        )
        wide = rows.group_by(*keys, repeat, maintain_order=True).agg(*picked)
        yield pl.DataFrame([wide[name] for name in wanted])

    description = f'{table.description}, a row for each "{parts.parameter}"'
    return replace(
        table,
        description=description,
        names=(*keys, *units, *flags),
        blocks=blocks,
        units={name: table.units.get(name, "") for name in keys} | units,
        facts=facts,
        small_blocks={blocks: partial(blocks, few=True)},
    )

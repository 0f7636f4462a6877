"""Columns that several tables show, so that a quantity looks the same everywhere."""

from dashboards import formats
from dashboards.blocks import Column

TURBINE = Column("turbine", "Turbine")
TURBINES = Column("turbines", "Turbines", lambda ids: formats.names(ids, len(ids)), prose=True)
SECTION = Column("section", "Section")
SIGNAL = Column("signal", "Signal")
BASIS = Column("basis", "Basis", formats.term)
STATE = Column("state", "State")
RECORDS = Column("records", "Records", formats.count, "count")
LIFE = Column("life_years", "Life", formats.years, "years")
CONSUMED = Column("consumed_damage", "Damage used", formats.significant, "-")
REMAINING = Column("remaining_years", "Remaining", formats.years, "years")
PRESENT_BETA = Column("current_annual_beta", "Annual β now", formats.hundredths, "-")
BELOW_TARGET = Column("date_below_target", "β too low from", formats.year_of, "year")


def remaining_interval(label: str) -> Column:
    """The interval of the remaining life."""
    return Column("remaining_years_low", label, formats.years, "years", "remaining_years_high")


def money(name: str, label: str, currency: str) -> Column:
    """An amount a year, to three digits."""
    return Column(name, label, formats.amount, f"{currency}/year")

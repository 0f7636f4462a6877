"""Doubts about a turbine that ran otherwise than in the time that its life rests on.

The bins of the measured records stand for all the SCADA, and all the SCADA for the years to come.
That fails if, in the same wind, the turbulence or the curtailment was another.
"""

from collections.abc import Iterator

import numpy as np

from mudline.arrays import Integers
from mudline.conventions import RECORDS_PER_YEAR
from mudline.lifetime.binned.bins import Dimensions
from mudline.lifetime.doubt import Doubt
from mudline.lifetime.doubts.followers import (
    CURTAILMENT_TOLERANCE,
    TURBULENCE_TOLERANCE,
    turbulence_ratios,
)
from mudline.lifetime.doubts.operation import Operation

# Fewer records than these differ from the rest by chance, and their months are judged instead.
_FEWEST_MEASURED = 1000
_MEASURE_AGAIN = "Measure its strain in all conditions, as it runs now."


def changed_operation(slots: Integers, scada: Operation, binned: Dimensions) -> Iterator[Doubt]:
    """Doubts if all the SCADA, or its last year, is unlike the records with strain at `slots`.

    The first stands for the damage that is consumed, and the second for the years to come.
    """
    measured = np.isin(scada.slot, slots)
    if measured.sum() < _FEWEST_MEASURED:
        measured = scada.in_months_of(slots)
    if measured.any():
        latest = _split_at_last_year(scada)[1]
        periods = {"its last year": latest, "all its SCADA": scada}
        yield from _changes(scada.where(measured), "while strain was measured", periods, binned)


def changed_lately(scada: Operation, binned: Dimensions) -> Iterator[Doubt]:
    """Doubts if a follower's last year is unlike the years before, whose mean would hide that."""
    if np.ptp(scada.slot) > 1.5 * RECORDS_PER_YEAR:
        earlier, latest = _split_at_last_year(scada)
        yield from _changes(earlier, "before", {"its last year": latest}, binned)


def _split_at_last_year(scada: Operation) -> tuple[Operation, Operation]:
    first = np.searchsorted(scada.slot, scada.slot[-1] - RECORDS_PER_YEAR, side="right")
    return scada.where(slice(first)), scada.where(slice(first, None))


def _changes(
    then: Operation, when: str, periods: dict[str, Operation], binned: Dimensions
) -> Iterator[Doubt]:
    yield from _changed_curtailment(then, when, periods)
    if "turbulence" not in binned:
        yield from _changed_turbulence(then, when, periods)


def _changed_curtailment(
    then: Operation, when: str, periods: dict[str, Operation]
) -> Iterator[Doubt]:
    rated_kw = float(np.fmax.reduce([each.rated_kw for each in (then, *periods.values())]))
    half_power_ms = then.half_power_wind_ms(rated_kw)
    before = then.curtailed_share(rated_kw, half_power_ms)
    for name, period in periods.items():
        share = period.curtailed_share(rated_kw, half_power_ms)
        if abs(share - before) > CURTAILMENT_TOLERANCE:
            yield Doubt(
                "curtailment_changed",
                f"It ran at reduced power in {share:.0%} of the wind's energy in {name}, and in "
                f"{before:.0%} {when}. A curtailed rotor damps the waves less.",
                _MEASURE_AGAIN,
                "too_long" if share > before else "too_short",
            )
            return


def _changed_turbulence(
    then: Operation, when: str, periods: dict[str, Operation]
) -> Iterator[Doubt]:
    for name, period in periods.items():
        for ratio in turbulence_ratios(period, [then]):
            if np.abs(ratio - 1) > TURBULENCE_TOLERANCE:
                yield Doubt(
                    "turbulence_changed",
                    f"The effective turbulence in {name} is {ratio:.2f} times what it was {when}.",
                    f'Look for new neighbours, and add "turbulence" to `bins`. {_MEASURE_AGAIN}',
                    "too_long" if ratio > 1 else "too_short",
                )
                return

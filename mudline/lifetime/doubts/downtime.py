"""Doubts about time in which a turbine stands still in working winds.

An idling rotor does not damp the waves, so such time can do several times the damage of operation.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mudline.arrays import Floats, Integers, group_sums
from mudline.conventions import RECORDS_PER_DAY, STATES, State
from mudline.lifetime.binned.bin_model import BinModel
from mudline.lifetime.binned.bins import UNKNOWN, decode
from mudline.lifetime.binned.campaign import LONGEST_OUTAGE
from mudline.lifetime.doubt import Doubt
from mudline.lifetime.doubts.operation import Operation
from mudline.slots import gaps_in

_STEADY: tuple[State, ...] = ("idling", "operating")
_MOST_UNMEASURED = 0.03
_LONGEST_REPAIR = 180 * RECORDS_PER_DAY
_MOST_HIDDEN_DAMAGE = 0.15


def unmeasured_downtime(model: BinModel) -> Iterator[Doubt]:
    """A doubt if the turbine idles in winds in which the strain only ever saw it operate."""
    if not {"state", "wind_speed"} <= set(model.dimensions):
        return
    idling, operating = (_by_wind(model, model.sample.counts, state) for state in _STEADY)
    beyond = (np.cumsum(idling[::-1])[::-1] == 0) & (operating > 0)
    if (share := _by_wind(model, model.probabilities, "idling")[beyond].sum()) > _MOST_UNMEASURED:
        yield Doubt(
            "downtime_not_measured",
            f"For {share:.0%} of the time it idles in more wind than any idling that was measured. "
            "That is given the damage of operation, but an idling rotor does not damp the waves.",
            "Keep the strain logger running while the turbine is stopped.",
            "too_long",
        )


def long_silences(model: BinModel, own: Operation, leaders: Sequence[Operation]) -> Iterator[Doubt]:
    """A doubt if a follower is silent for weeks while a leader reports, and idling would matter.

    A missing export looks the same as a broken cable, so the damage of the second is estimated.
    """
    if not {"state", "wind_speed"} <= set(model.dimensions):
        return
    slots = own.slot[own.reporting]
    gaps = gaps_in(slots, LONGEST_OUTAGE, _LONGEST_REPAIR)
    if not len(gaps):
        return
    days = np.concatenate([np.arange(*slots[gap : gap + 2] // RECORDS_PER_DAY) for gap in gaps])
    running = np.concatenate([each.slot[each.operating] // RECORDS_PER_DAY for each in leaders])
    silent_days = np.isin(days, running).sum()
    added = silent_days * RECORDS_PER_DAY / np.ptp(slots) * _added_by_idling(model)
    if added > _MOST_HIDDEN_DAMAGE:
        yield Doubt(
            "long_silence",
            f"Its SCADA is silent for {silent_days} days on which a leader ran. If it stood idle, "
            f"as after a cable fault, its damage is about {added:.0%} higher.",
            "Supply the SCADA of those days, or state the downtime in `state_probabilities`.",
            "too_long",
        )


def _added_by_idling(model: BinModel) -> float:
    """The damage that idling adds to a silent record, over the mean damage at the worst signal.

    Only the winds in which both states were measured count. The result is scaled by how damaging
    the weather of the silent time was, which the bin without conditions shows.
    """
    damage = model.probabilities @ model.means
    worst, counts = np.argmax(damage), model.sample.counts
    idling, operating = (
        _by_wind(model, counts * model.means[:, worst], state)
        / np.where((records := _by_wind(model, counts, state)) > 0, records, np.nan)
        for state in _STEADY
    )
    added = np.nansum(_by_wind(model, model.probabilities, "operating") * (idling - operating))
    mean = damage[worst] or 1
    silent = model.means[(model.codes == UNKNOWN) & (counts > 0), worst]
    return float(added / mean * (silent[0] / mean if len(silent) else 1))


def _by_wind(model: BinModel, values: Floats | Integers, state: State) -> Floats:
    """The sums by wind class of the `values` of one state's bins."""
    in_state = decode(model.codes, "state") == STATES.index(state)
    return group_sums(decode(model.codes, "wind_speed") + 1, 1.0 * values * in_state)

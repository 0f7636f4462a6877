"""The long-term probability of each bin.

They start as the observed frequencies. If the settings name a design or met-ocean wind
distribution, it replaces the observed one, and the other conditions keep their observed shares at
each wind speed. Any stated probabilities of the operating states are applied last.
"""

from dataclasses import dataclass, replace

import numpy as np

from mudline.arrays import Floats, Integers, group_sums
from mudline.conventions import STATES, State
from mudline.lifetime.binned.bins import (
    UNKNOWN,
    Dimensions,
    binned_by,
    decode,
    encode,
    field_mask,
    known,
)
from mudline.lifetime.binned.campaign import Conditions
from mudline.lifetime.doubt import Doubt, note
from mudline.site.lifetime import LifetimeSettings

_WEIBULL_TAIL = 1e-5
_METOCEAN_DIMENSIONS = ("wind_speed", "wind_direction", "wave_height")
_SCATTER_OF_CALMS = 0.03
_MOST_IN_STORMS = 0.75
_FITTING_ROUNDS = 200
_FITTING_TOLERANCE = 0.02


@dataclass(frozen=True)
class Probabilities:
    """Bins and their probabilities.

    Attributes:
        observed: whether they are the plain frequencies of `record`.
        caveats: what could not be done as the settings ask.
        record: the finite record of weather that they rest on; None if they are stated.
        recorded: the conditions whose probabilities come from that record.
    """

    codes: Integers
    values: Floats
    source: str
    observed: bool = False
    caveats: tuple[Doubt, ...] = ()
    record: Conditions | None = None
    recorded: Dimensions = ()

    @property
    def remarks(self) -> tuple[Doubt, ...]:
        """The name that release 0.1.0 gave to `caveats`."""
        return self.caveats

    def of(self, codes: Integers) -> Floats:
        """The probability of each of `codes`, which must be sorted and include all these bins."""
        return group_sums(np.searchsorted(codes, self.codes), self.values, len(codes))

    def with_caveat(self, doubt: Doubt) -> "Probabilities":
        """These probabilities, with one more caveat."""
        return replace(self, caveats=(*self.caveats, doubt))

    def remarking(self, rule: str, text: str) -> "Probabilities":
        """`with_caveat` for a note, as release 0.1.0 called it."""
        return self.with_caveat(note(rule, text, ""))

    def with_unknown(self, share: float) -> "Probabilities":
        """These probabilities for the rest of the time, and `share` for unknown conditions."""
        if not share:
            return self
        codes, values = np.append(UNKNOWN, self.codes), np.append(share, (1 - share) * self.values)
        return replace(self, codes=codes, values=values)


def frequencies(bins: Integers, source: str) -> Probabilities:
    """The share of the records in each bin."""
    codes, counts = np.unique(bins, return_counts=True)
    return Probabilities(codes, counts / counts.sum(), source, observed=True)


def weibull_probabilities(scale_ms: float, shape: float, step_ms: float) -> Floats:
    """The probability of each wind bin of width `step_ms` (Sadeghi et al. 2024, eq. 1).

    It is the rise over the bin of the Weibull distribution F(u) = 1 − exp(−(u / scale)^shape), with
    u the wind speed in m/s. The last bin also takes the tail above it.
    """
    top_ms = scale_ms * (-np.log(_WEIBULL_TAIL)) ** (1 / shape)
    survival = np.exp(-((np.arange(0, top_ms, step_ms) / scale_ms) ** shape))
    return -np.diff(survival, append=0)


def long_term_probabilities(
    observed: Probabilities,
    dimensions: Dimensions,
    settings: LifetimeSettings,
    metocean: Conditions,
) -> Probabilities:
    """The `observed` frequencies, changed as the settings ask."""
    source, result = settings.probability_source, observed
    if source not in ("scada", "period"):
        if wind := _wind_target(dimensions, settings, metocean):
            result = _with_wind(_without_unknown(result), *wind)
        else:
            result = result.with_caveat(_unused(f'Probabilities from "{source}"', "wind speeds"))
    if not settings.state_probabilities:
        return result
    if "state" not in dimensions:
        return result.with_caveat(_unused("state_probabilities", "states"))
    unknown = float(result.values[result.codes == UNKNOWN].sum())
    return _with_states(_without_unknown(result), settings.state_probabilities).with_unknown(
        unknown
    )


def _unused(what: str, lacking: str) -> Doubt:
    return Doubt(
        "probabilities_unused",
        f"{what} are not used, for lack of {lacking}.",
        f"Supply the {lacking} of the measured period, or remove the setting.",
    )


def _without_unknown(given: Probabilities) -> Probabilities:
    keep = given.codes != UNKNOWN
    return replace(given, codes=given.codes[keep], values=_normalised(given.values[keep]))


def _normalised(values: Floats) -> Floats:
    return values / float(values.sum())


def _wind_target(
    dimensions: Dimensions, settings: LifetimeSettings, metocean: Conditions
) -> tuple[Probabilities, Dimensions] | None:
    """The wanted probabilities of the wind, and the conditions that they cover."""
    source = settings.probability_source
    if "wind_speed" not in dimensions:
        return None
    if source == "metocean":
        covered: Dimensions = tuple(
            name
            for name in dimensions
            if name in _METOCEAN_DIMENSIONS and known(metocean.codes, ("wind_speed", name)).any()
        )
        if not covered:
            return None
        used = metocean.where(known(metocean.codes, covered))
        target = frequencies(binned_by(used.codes, covered), source)
        return (replace(target, record=used, recorded=covered), covered) if len(used) else None
    if design := settings.weibull:
        values = weibull_probabilities(design.scale_ms, design.shape, settings.wind_speed_step_ms)
    else:
        values = _normalised(np.array(settings.wind_speed_probabilities))
    classes = np.flatnonzero(values)
    return Probabilities(encode("wind_speed", classes), values[classes], source), ("wind_speed",)


def _with_wind(
    observed: Probabilities, target: Probabilities, covered: Dimensions
) -> Probabilities:
    """Give the `covered` conditions the target's probabilities.

    The other conditions keep the shares that they have in the nearest observed wind bin.
    """
    winds = decode(observed.codes, "wind_speed")
    others = observed.codes & ~field_mask(covered)
    codes, values = [], []
    for code, wind, value in zip(
        target.codes, decode(target.codes, "wind_speed"), target.values, strict=True
    ):
        like = winds == winds[np.argmin(np.abs(winds - wind))]
        codes.append(others[like] | code)
        values.append(value * _normalised(observed.values[like]))
    bins, index = np.unique(np.concatenate(codes), return_inverse=True)
    sums = group_sums(index, np.concatenate(values))
    return replace(target, codes=bins, values=sums, observed=False)


def _with_states(given: Probabilities, stated: dict[State, float]) -> Probabilities:
    """Give each state its stated probability, and keep the distribution of the wind.

    A state that is left out keeps its share: starts and stops can be the most damaging records.
    """
    shares = group_sums(decode(given.codes, "state"), given.values, len(STATES))
    targets, named = shares.copy(), [STATES.index(state) for state in stated]
    unnamed = [i for i in range(len(STATES)) if i not in named and shares[i] > 0]
    targets[named] = _normalised(np.array([*stated.values()])) * (1 - shares[unnamed].sum())
    result = _scaled_to(_with_states_moved(given, shares, targets), targets)
    for index in unnamed:
        detail = (
            f"state_probabilities leave out {STATES[index]}, which keeps its observed "
            f"{targets[index]:.2%} of the time."
        )
        remedy = f"State a probability for {STATES[index]} to change that."
        result = result.with_caveat(note("state_without_probability", detail, remedy))
    return result


def _with_states_moved(given: Probabilities, shares: Floats, targets: Floats) -> Probabilities:
    """Move time from the states that have too much to those that lack it, in the same weather.

    Added downtime falls at random, so each bin gives up the same share of its time. Time is not
    moved like that into operation, which calms and storms do not allow, unless operation was never
    observed. Nor is the little by which one year's calms differ from another's. `_scaled_to` moves
    those, within the winds in which both states were seen.
    """
    operating = STATES.index("operating")
    gains = np.maximum(targets - shares - _SCATTER_OF_CALMS * (shares > 0), 0)
    if shares[operating] > 0:
        gains[operating] = 0
    losses = np.maximum(shares - targets, 0)
    if not (gains.any() and losses.any()):
        return given
    states = decode(given.codes, "state")
    moved = given.values * (losses / np.where(shares > 0, shares, 1))[states] / losses.sum()
    stateless, takers = given.codes & ~field_mask(["state"]), np.flatnonzero(gains)
    codes = np.concatenate([given.codes, *(stateless | code for code in encode("state", takers))])
    values = np.concatenate([given.values - moved * gains.sum(), *np.outer(gains[takers], moved)])
    bins, index = np.unique(codes[values > 0], return_inverse=True)
    return replace(given, codes=bins, values=group_sums(index, values[values > 0]))


def _scaled_to(given: Probabilities, targets: Floats) -> Probabilities:
    """Iterative proportional fitting to the states' `targets` and to the given wind.

    Storms keep their states: from the strongest wind in which the turbine ran, it is the wind that
    stops it.
    """
    states, winds = decode(given.codes, "state"), decode(given.codes, "wind_speed") + 1
    strongest = winds[states == STATES.index("operating")].max(initial=0)
    storms = (winds >= strongest) & (strongest > winds.min())
    held = given.values * storms
    if (group_sums(states, held, len(STATES)) > _MOST_IN_STORMS * targets).any():
        held = 0 * held
    values, free_targets = given.values - held, targets - group_sums(states, held, len(STATES))
    wind_targets = group_sums(winds, values)
    for _ in range(_FITTING_ROUNDS):
        for groups, wanted in ((winds, wind_targets), (states, free_targets)):
            totals = group_sums(groups, values)[groups]
            values = wanted[groups] * np.divide(values, totals, out=0 * values, where=totals > 0)
    by_state_alone = not (given.codes & ~field_mask(["state"])).any()
    result = replace(
        given,
        values=values + held,
        source="site" if by_state_alone else f"{given.source}, states from site",
        observed=False,
        recorded=tuple(name for name in given.recorded if name != "state"),
    )
    if np.abs(group_sums(winds, values) - wind_targets).max() <= _FITTING_TOLERANCE:
        return result
    return result.with_caveat(
        Doubt(
            "probabilities_conflict",
            "The turbine's behaviour cannot meet both state_probabilities and the wind "
            "distribution; the states are kept and the wind is shifted.",
            "Count the calms and storms, in which the turbine cannot run, as idling.",
        )
    )

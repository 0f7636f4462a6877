"""Groups the leaders whose sections are alike, so that their records can be pooled."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isclose
from threading import Lock

from mudline.lifetime.binned.bins import Dimensions
from mudline.lifetime.doubt import Doubt
from mudline.lifetime.fleet_leader.leaders import Leader
from mudline.lifetime.fleet_leader.pool import Pool
from mudline.site import Site
from mudline.site.sections import Section
from mudline.site.turbines import Turbine

# A pool takes time and memory, so two threads must not each make their own.
_POOLING = Lock()


@dataclass(frozen=True, eq=False)
class LeaderGroup:
    """Leaders of one turbine type whose sections have the same name and the same properties."""

    turbine_type: str | None
    section: Section
    leaders: list[Leader]
    _pools: dict[tuple[Dimensions, int | None], Pool] = field(default_factory=dict, repr=False)

    def pool(self, dimensions: Dimensions, block_length: int | None) -> Pool:
        """The leaders' records in these bins, pooled and summed once for all their followers."""
        with _POOLING:
            if (key := (dimensions, block_length)) not in self._pools:
                self._pools[key] = Pool.of([one.campaign for one in self.leaders], *key)
        return self._pools[key]


def type_of(turbine: Turbine) -> str | None:
    """A turbine's `type`, or else its `model`. All turbines with neither count as one type."""
    return turbine.type or turbine.model


def rating_doubt(turbine: Turbine, leaders: Sequence[Turbine]) -> Doubt | None:
    """A doubt if a turbine has no type, and its rated power differs from a leader's."""
    own_kw = turbine.rated_power_kw
    unlike = [each.id for each in leaders if each.rated_power_kw not in (None, own_kw)]
    if type_of(turbine) or own_kw is None or not unlike:
        return None
    return Doubt(
        "turbine_unlike_leader",
        f"No life from fleet leaders: its rated power differs from that of {unlike[0]}.",
        "Give the turbines whose structures are alike the same `type`.",
    )


def differences(one: Section, other: Section) -> Iterator[str]:
    """The site-file keys that would give the two sections different damage from equal loads."""
    if replace(one.curve(), name="") != replace(other.curve(), name=""):
        yield "sn_curve"
    if not isclose(one.scf, other.scf):
        yield "scf"
    thickness_correction_differs = not isclose(
        *(one.curve().thickness_factor(each.effective_thickness_m) for each in (one, other))
    )
    for key in ("outer_diameter_m", "wall_thickness_m", "elevation_m"):
        first, second = getattr(one, key), getattr(other, key)
        stated_apart = None not in (first, second) and not isclose(first, second)
        if stated_apart or (key == "wall_thickness_m" and thickness_correction_differs):
            yield key


def group_leaders(
    leaders: Sequence[Leader], site: Site
) -> dict[tuple[str | None, str], list[LeaderGroup]]:
    """Sort the leaders into groups of like sections, listed by turbine type and section name."""
    groups: dict[tuple[str | None, str], list[LeaderGroup]] = defaultdict(list)
    for leader in leaders:
        section = site.section(leader.turbine, leader.section)
        if section is None:
            continue
        turbine_type = type_of(site.turbine(leader.turbine))
        same_name = groups[turbine_type, leader.section]
        if alike := [group for group in same_name if not any(differences(group.section, section))]:
            alike[0].leaders.append(leader)
        else:
            same_name.append(LeaderGroup(turbine_type, section, [leader]))
    return dict(groups)


def leaders_named(site: Site, leaders: str | None) -> tuple[str, ...]:
    """The turbines that the column `leaders` of `lifetime` names. An id may itself hold a comma."""
    if not leaders:
        return ()
    if site.has_turbine(leaders):
        return (leaders,)
    return tuple(t.id for t in site.turbines if f", {t.id}, " in f", {leaders}, ")

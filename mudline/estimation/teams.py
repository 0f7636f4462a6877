"""Which leaders may stand for which turbine's section."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import isclose

from mudline.estimation.leaders import Leader
from mudline.estimation.remarks import Remark
from mudline.site import Site
from mudline.site.sections import Section
from mudline.site.turbines import Turbine


@dataclass(frozen=True, eq=False)
class Team:
    """Leaders of one type of turbine whose sections, of one name, are alike."""

    turbine_type: str | None
    section: Section
    leaders: list[Leader]


def type_of(turbine: Turbine) -> str | None:
    """The type, else the model. Turbines with neither are taken to be of one type."""
    return turbine.type or turbine.model


def rating_remark(turbine: Turbine, leaders: Sequence[Turbine]) -> Remark | None:
    """Why a turbine that states no type cannot be taken to be like its leaders, if it cannot."""
    own_kw = turbine.rated_power_kw
    unlike = [each.id for each in leaders if each.rated_power_kw not in (None, own_kw)]
    if type_of(turbine) or own_kw is None or not unlike:
        return None
    return Remark(
        "turbine_unlike_leader",
        f"No life from fleet leaders: its rated power differs from that of {unlike[0]}. Give the "
        "turbines whose structures are alike the same `type`.",
    )


def differences(one: Section, other: Section) -> Iterator[str]:
    """What makes equal loads give the two sections different damage."""
    if replace(one.curve(), name="") != replace(other.curve(), name=""):
        yield "sn_curve"
    if not isclose(one.scf, other.scf):
        yield "scf"
    thickness_correction_differs = not isclose(
        *(one.curve().thickness_factor(each.wall_thickness_m) for each in (one, other))
    )
    for key in ("outer_diameter_m", "wall_thickness_m", "elevation_m"):
        first, second = getattr(one, key), getattr(other, key)
        stated_apart = None not in (first, second) and not isclose(first, second)
        if stated_apart or (key == "wall_thickness_m" and thickness_correction_differs):
            yield key


def form_teams(leaders: Sequence[Leader], site: Site) -> dict[tuple[str | None, str], list[Team]]:
    """The teams of each turbine type and section name."""
    teams: dict[tuple[str | None, str], list[Team]] = defaultdict(list)
    for leader in leaders:
        section = declared_section(site, leader.turbine, leader.section)
        if section is None:
            continue
        turbine_type = type_of(site.turbine(leader.turbine))
        rivals = teams[turbine_type, leader.section]
        if alike := [team for team in rivals if not any(differences(team.section, section))]:
            alike[0].leaders.append(leader)
        else:
            rivals.append(Team(turbine_type, section, [leader]))
    return dict(teams)


def declared_section(site: Site, turbine: str, name: str) -> Section | None:
    """The turbine's own `[[sections]]` block of this name."""
    return next((s for s in site.sections if (s.turbine, s.name) == (turbine, name)), None)


def team_for(section: Section | None, teams: Sequence[Team]) -> Team | Remark:
    """The one team that fits a follower's section, or the reason why there is none.

    A follower that declares no section of this name is taken to have the leaders'.
    """
    fitting = [t for t in teams if section is None or not any(differences(t.section, section))]
    if len(fitting) == 1:
        return fitting[0]
    if section is None or fitting:
        return Remark(
            "leaders_differ",
            "No life from fleet leaders: their sections differ from one another. Declare this "
            "turbine's section in full, like that of the leaders that it resembles.",
        )
    keys = ", ".join(differences(teams[0].section, section))
    return Remark(
        "section_unlike_leader",
        f"No life from fleet leaders: the section differs from that of {teams[0].section.turbine} "
        f"in {keys}. If it is the same detail, give it the same values.",
    )

"""Solve the cases that start from a lifetime for all of a site's welds, however many they are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from mudline.lifetime.fleet_leader.leader_groups import leaders_named, type_of
from mudline.lifetime.transfer.spectra import RingSpectra
from mudline.lifetime.weld_history import section_of
from mudline.loads.sections import assessed_sections
from mudline.reliability.annual import beta_at_damage
from mudline.reliability.lifetime_cases import TOTAL_DAMAGE, LifetimeStudy, best_lives
from mudline.reliability.service_years import ServiceYears
from mudline.reliability.solution import STEADY_YEARS, SectionCase
from mudline.reliability.turbine import MOST_COMPLETE, NEVER_BELOW, TurbineCases
from mudline.reliability.weld_loading import Life
from mudline.site import Site
from mudline.site.sections import Section

_LEAST_RELIABLE_IN_DETAIL = 2


def weld_cases(
    site: Site, lives: pl.DataFrame, spectra: pl.DataFrame, checked: bool = True
) -> list[TurbineCases]:
    """Each turbine's cases `measured` and `total_damage`, from `lifetime` and `cycle_spectra`.

    Every weld with a life is solved at least at its most damaged heading. A site with more than
    `reliability.detailed_sections` sections has all headings and cases only for the gauged and
    the inspected welds, and for each turbine's two least reliable and its shortest-lived.
    """
    welds = SiteWelds(site, lives, spectra)
    return [welds.solved(turbine.id, checked) for turbine in site.turbines]


class SiteWelds:
    """The lives of a site's welds, ready to be solved turbine by turbine as in `weld_cases`."""

    def __init__(self, site: Site, lives: pl.DataFrame, spectra: pl.DataFrame) -> None:
        self.site, self._lives, self._best = site, lives, best_lives(lives)
        sections = self._best.select("turbine", "section").n_unique()
        self._few = sections <= site.reliability.detailed_sections
        self._assumed = [one.section for one in assessed_sections(site) if one.assumed]
        self._rings = RingSpectra(site, spectra)

    def solved(self, turbine: str, checked: bool) -> TurbineCases:
        """One turbine's cases."""
        site, own = self.site, dict[str, list[Life]]()
        for life in self._best.filter(turbine=turbine).iter_rows(named=True):
            own.setdefault(life["section"], []).append(_with_source(site, life))
        service = ServiceYears.of(site, turbine, self._lives.filter(turbine=turbine))
        study = LifetimeStudy(site, service, self._rings, checked)
        return _solved(study, turbine, _sections(site, turbine, own, self._assumed), own, self._few)


def ring_owners(site: Site, turbine: str, basis: str, leaders: str | None) -> tuple[str, ...]:
    """The turbines whose gauges a life rests on: its `leaders`, those of its type, or itself."""
    if basis == "fleet_leader" and not leaders:
        kind = type_of(site.turbine(turbine))
        return tuple(other.id for other in site.turbines if type_of(other) == kind)
    return leaders_named(site, leaders) or (turbine,)


def _with_source(site: Site, life: Life) -> Life:
    """A row of `lifetime` that names no ring rests on the sections of its own name."""
    if life["ring"] or life["basis"] == "surrogate":
        return life
    owners = ring_owners(site, life["turbine"], life["basis"], life["leaders"])
    return {**life, "ring": life["section"], "leaders": ", ".join(owners)}


def _sections(
    site: Site, turbine: str, lives: dict[str, list[Life]], assumed: Sequence[Section]
) -> dict[str, Section]:
    """The turbine's own sections, and those that it takes from its leaders or from its model."""
    sections = {
        one.name: one for one in (*assumed, *site.sections_of(turbine)) if one.turbine == turbine
    }
    for name, (life, *_) in lives.items():
        if (
            life["basis"] != "surrogate"
            and (one := section_of(site, life))
            and one.turbine != turbine
        ):
            sections[name] = one.model_copy(update={"turbine": turbine})
    return sections


def _solved(
    study: LifetimeStudy,
    turbine: str,
    sections: dict[str, Section],
    lives: dict[str, list[Life]],
    all_in_detail: bool,
) -> TurbineCases:
    site, welds = study.site, {n: (one, lives[n]) for n, one in sections.items() if n in lives}
    found = TurbineCases(
        turbine,
        study.service,
        site.reliability.target_annual_beta,
        cases=[] if all_in_detail else study.at_worst_places(list(welds.values())),
        gaps=list(_gaps(study, sections, lives)),
        sections=sections,
        shortest_lived=min(welds, key=lambda name: _years_left(lives[name]), default=None),
        cracked=any(one.crack_found for one in site.inspections if one.turbine == turbine),
    )
    wanted = {
        found.shortest_lived,
        *(
            case.section
            for case in sorted(found.cases, key=found.worst_first)[:_LEAST_RELIABLE_IN_DETAIL]
        ),
        *(one.section for one in site.inspections if one.turbine == turbine),
        *(name for name, section in sections.items() if section.gauges),
    }
    detailed = [name for name in welds if all_in_detail or name in wanted]
    others = [case for case in found.cases if case.section not in wanted]
    cases = [*study.in_detail([welds[name] for name in detailed]), *others]
    return replace(found, cases=cases, detailed=frozenset(detailed))


def _years_left(lives: Sequence[Life]) -> float:
    years = (life["remaining_years"] or life["life_years"] for life in lives)
    return min((one for one in years if one is not None), default=np.inf)


def _gaps(
    study: LifetimeStudy, sections: dict[str, Section], lives: dict[str, list[Life]]
) -> Iterator[str]:
    if lacking := [name for name in sections if name not in lives]:
        yield (
            f"{_some(lacking)} not assessed, for want of an annual damage above zero: see the "
            "note in the lifetime table, or supply strain or a model."
        )
    if lacking := [
        name
        for name, rows in lives.items()
        if rows[0]["basis"] != "surrogate" and not all(map(study.spectra.counted_for, rows))
    ]:
        yield f"{_some(lacking)} without a cycle spectrum for a measured case."


def _some(names: list[str]) -> str:
    if len(names) == 1:
        return f"Section {names[0]} is"
    rest = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"Sections {', '.join(names[:3])}{rest} are"


def with_stored_simulations(
    turbine: TurbineCases, cells: pl.DataFrame, cases: pl.DataFrame
) -> TurbineCases:
    """Add the most complete of Horn's cases to each simulated section, without solving it again.

    `cells` are the turbine's rows of an earlier `reliability`. They give the index as a function of
    the lifetime's damage, which is read at today's damage. `cases` are its rows of
    `reliability_cases`, for their notes.
    """
    simulated = (
        _at_todays_damage(case, cells.filter(section=case.section), cases)
        for case in turbine.cases
        if case.basis == "surrogate" and case.section in turbine.detailed
    )
    return replace(turbine, cases=[*turbine.cases, *filter(None, simulated)])


def _at_todays_damage(
    case: SectionCase, cells: pl.DataFrame, cases: pl.DataFrame
) -> SectionCase | None:
    stored = cells.sort("year").partition_by("model_case", "signal", as_dict=True)
    name = next((one for one in MOST_COMPLETE if (one, case.signals[0]) in stored), None)
    if any((one, signal) not in stored for one in (name, TOTAL_DAMAGE) for signal in case.signals):
        return None
    solution = case.solution
    wanted = np.hstack([solution.damage, np.outer(solution.annual_damage, STEADY_YEARS)])
    both = np.array(
        [
            beta_at_damage(
                stored[TOTAL_DAMAGE, signal]["damage"].to_numpy(),
                stored[name, signal]["beta"].to_numpy(),
                damage,
            )
            for signal, damage in zip(case.signals, wanted, strict=True)
        ]
    )
    beta, steady = np.split(both, [-len(STEADY_YEARS)], axis=1)
    place = int(np.argmin(beta[:, solution.design_year - 1].round(9)))
    solution = replace(solution, beta=beta, steady_beta=steady, place=place)
    stated = cases.filter(section=case.section, model_case=name)["note"].drop_nulls()
    notes = tuple(note.partition(NEVER_BELOW)[0].strip() for note in stated)
    return replace(case, model_case=str(name), solution=solution, notes=notes)

"""Lives from measured strain for a whole site: the gauged sections, then every other weld."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import polars as pl

from mudline.findings import Finding
from mudline.lifetime.assessment import Assessment, Place, unassessed
from mudline.lifetime.binned.inputs import conditions_of
from mudline.lifetime.binned.stored_sums import Sums
from mudline.lifetime.doubt import Doubt
from mudline.lifetime.doubts.operation import Operation
from mudline.lifetime.doubts.weather import Sea
from mudline.lifetime.fleet_leader.followers import Follower, follower_loads
from mudline.lifetime.fleet_leader.leader_groups import LeaderGroup, group_leaders, type_of
from mudline.lifetime.fleet_leader.leaders import (
    Leader,
    cross_validation,
    leader_of,
    transfer_error,
)
from mudline.lifetime.measured import Evidence, assess_measured
from mudline.lifetime.records import scada_records
from mudline.lifetime.service import Service, sections_in, service_periods
from mudline.lifetime.transfer.ring_loads import RingLoads
from mudline.lifetime.transfer.routes import Route, group_for, routes_of, site_sections
from mudline.lifetime.transfer.simulated_ratios import TransferEvidence
from mudline.lifetime.transfer.spectra import RingSpectra
from mudline.lifetime.transfer.validation import (
    disagreements,
    error_between_turbines,
    validation_row,
)
from mudline.lifetime.transfer.welds import weld_lives
from mudline.lifetime.years import site_lives
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store, Table
from mudline.store.tables.lifetime import (
    DAMAGE_HISTORY,
    LEADER_VALIDATION,
    MEASURED_DOUBTS,
    MEASURED_LIFETIME,
    TRANSFER_VALIDATION,
)
from mudline.store.tables.strain import CYCLE_SPECTRA
from mudline.workers import Workers, return_freed_memory

# The strain path reports these itself.
_FOUND_EARLIER = ("frequency_drift", "coarse_sampling")
_FEWEST_BATCHES, _SCADA_RECORDS_AT_ONCE = 8, 650_000


@dataclass(frozen=True)
class _Gauged:
    """The assessment of one gauged section; its loads, and itself as a leader, if it has a ring."""

    turbine: str
    section: str
    usable: bool
    assessment: Assessment
    loads: RingLoads | None
    leader: Leader | None


@dataclass(frozen=True)
class _Fleet:
    """What every section's assessment needs.

    `operations` has the SCADA values of the gauged turbines. `errors` has the transfer error of
    each group of leaders, by its first section's turbine and name.
    """

    site: Site
    store: Store
    sums: Sums
    services: dict[str, Service]
    sea: Sea
    operations: dict[str, Operation]
    spectra: RingSpectra
    errors: Mapping[tuple[str, str], float | None] = field(default_factory=dict)
    validation: pl.DataFrame = field(default_factory=TRANSFER_VALIDATION.empty)

    def measure(self, place: tuple[str, str]) -> _Gauged:
        service, operation = self.services[place[0]], self.operations[place[0]]
        scada = conditions_of(operation.records, self.store, self.site.lifetime)
        measurements = self.sums.measurements(place, scada, service)
        evidence = Evidence(self.store, operation, self.sea)
        assessment, loads = assess_measured(measurements, self.site, service, evidence)
        lives = _stacked(MEASURED_LIFETIME, assessment.lives).drop_nulls("annual_damage")
        lives = lives.filter(pl.col("signal").str.starts_with("heading_")).sort("annual_damage")
        log_sd = lives["annual_damage_log_sd"].fill_null(0).last() or 0.0
        leader = leader_of(measurements, self.site.strain.headings_deg, cast(float, log_sd))
        return _Gauged(*place, bool(measurements.campaigns), assessment, loads, leader)

    def validate(self, pair: tuple[RingLoads, RingLoads | LeaderGroup]) -> pl.DataFrame:
        """Predict a ring from another of its turbine, or from leaders."""
        measured, evidence = pair[0], self._evidence(pair[0].turbine, {})
        if isinstance(loads := self._loads(pair[1], evidence), Doubt):
            return TRANSFER_VALIDATION.empty()
        predicted = weld_lives(self.site, loads, [measured.ring], self.spectra, evidence)
        return validation_row(measured, loads, predicted)

    def carry(self, batches: Sequence[Sequence[Sequence[Route]]], number: int) -> Assessment:
        """The lives of the welds in one of the `batches`, which hold the routes of each turbine."""
        routes = {own[0].welds[0].turbine: own for own in batches[number]}
        scada = scada_records(self.store, routes.keys() - self.operations.keys())
        return Assessment.joined(
            self._carried(own, self._evidence(turbine, scada)) for turbine, own in routes.items()
        )

    def _carried(self, routes: Sequence[Route], evidence: TransferEvidence) -> Assessment:
        parts = []
        for route in routes:
            loads = self._loads(route.source, evidence)
            if isinstance(loads, Doubt):
                places = (Place(weld.turbine, weld.name, "fleet_leader") for weld in route.welds)
                parts += [unassessed(place, ["heading_000"], loads) for place in places]
            else:
                doubts = list(disagreements(self.validation, loads))
                parts.append(
                    weld_lives(self.site, loads, route.welds, self.spectra, evidence, doubts)
                )
        return Assessment.joined(parts)

    def _evidence(self, turbine: str, scada: Mapping[str, pl.DataFrame]) -> TransferEvidence:
        own = self.operations.get(turbine) or Operation.of(scada[turbine])
        return TransferEvidence(self.site, self.store, turbine, self.operations | {turbine: own})

    def _loads(
        self, source: RingLoads | LeaderGroup | Doubt, evidence: TransferEvidence
    ) -> RingLoads | Doubt:
        if not isinstance(source, LeaderGroup):
            return source
        ring, turbine = source.section, evidence.turbine
        error = self.errors.get((ring.turbine, ring.name))
        follower = Follower(Place(turbine, ring.name, "fleet_leader"), source, error)
        service = self.services.get(turbine)
        return follower_loads(follower, self.site, self.store, service, evidence.operations)


def fleet_lifetimes(
    site: Site, store: Store, threads: int | None = None, scheduler: str | None = None
) -> Result:
    """Fatigue life of every gauged section, and of every weld that a ring's loads can reach.

    It reads the damage, as sums where those are stored, its spectra and low-frequency factors, and
    the SCADA and met-ocean tables from `store`. It works on `threads` threads, or on the Dask
    cluster of `scheduler`. The result holds findings and five tables: `measured_lifetime`
    (annual damage and life in years for each signal, with intervals), `measured_doubts`,
    `damage_history` (damage by month), `leader_validation` (each leader predicted from its like)
    and `transfer_validation` (each ring predicted from an unlike one). It is empty if the site has
    no strain.
    """
    sums = Sums.of(site, store)
    if not (sections := sections_in(sums.days)):
        return Result()
    spectra = RingSpectra(site, store.read(CYCLE_SPECTRA))
    services = service_periods(site, store, sums.days)
    operations = {t: Operation.of(own) for t, own in scada_records(store, dict(sections)).items()}
    fleet = _Fleet(site, store, sums, services, Sea.read(store), operations, spectra)
    whole, checks = _assessed(fleet, sections, Workers(threads, scheduler))
    return_freed_memory()
    lives, history = site_lives(
        _stacked(MEASURED_LIFETIME, whole.lives),
        site,
        services,
        spectra,
        _stacked(DAMAGE_HISTORY, whole.history),
    )
    tables = {
        MEASURED_LIFETIME: lives,
        DAMAGE_HISTORY: history,
        MEASURED_DOUBTS: MEASURED_DOUBTS.frame([vars(p) | vars(d) for p, d in whole.doubts]),
        **checks.tables,
    }
    return Result(tables, [*checks.findings, *_findings(whole.doubts), *_zero_damage(lives)])


def _assessed(
    fleet: _Fleet, sections: Sequence[tuple[str, str]], workers: Workers
) -> tuple[Assessment, Result]:
    """The gauged `sections` and all welds, and the checks on the leaders.

    The leaders' sums are held only within this call.
    """
    site = fleet.site
    gauged = workers.map(fleet.measure, sections, "measured lives")
    leaders = [each.leader for each in gauged if each.leader and site.lifetime.fleet_leaders]
    named_groups = list(group_leaders(leaders, site).values())
    groups = [group for same_name in named_groups for group in same_name]
    checked = Workers(workers.threads).map(
        lambda group: cross_validation(group.leaders, site), groups, "leader checks"
    )
    pairs = list(_validation_pairs(site, gauged, groups))
    validation = _stacked(TRANSFER_VALIDATION, workers.map(fleet.validate, pairs, "ring checks"))
    fleet = replace(fleet, errors=_errors(groups, checked, validation), validation=validation)
    routes = list(filter(None, _routes(site, gauged, named_groups)))
    size = _turbines_at_once(len(routes), fleet.sums.days)
    batches = [routes[first : first + size] for first in range(0, len(routes), size)]
    # The routes hold the leaders' sums, so they travel with the function and not as tasks.
    carried = workers.map(partial(fleet.carry, batches), range(len(batches)), "groups of turbines")
    checks = Result(
        {LEADER_VALIDATION: _stacked(LEADER_VALIDATION, checked), TRANSFER_VALIDATION: validation},
        _unfit_leaders(site, gauged) if site.lifetime.fleet_leaders else [],
    )
    return Assessment.joined([*(each.assessment for each in gauged), *carried]), checks


def _turbines_at_once(turbines: int, record_days: pl.DataFrame) -> int:
    """Turbines share the cost of reading the SCADA, as far as a fixed amount of memory allows."""
    scada = record_days.filter(pl.col("section").is_null())
    longest = max(scada.group_by("turbine").agg(pl.sum("records"))["records"], default=1)
    return int(max(min(turbines // _FEWEST_BATCHES, _SCADA_RECORDS_AT_ONCE // longest), 1))


def _routes(
    site: Site, gauged: Sequence[_Gauged], named_groups: Sequence[list[LeaderGroup]]
) -> Iterator[list[Route]]:
    """Each turbine's routes from rings to its sections without usable gauges."""
    for turbine, sections in site_sections(site).items():
        own = [each for each in gauged if each.turbine == turbine and each.usable]
        kind = type_of(site.turbine(turbine))
        yield routes_of(
            site,
            turbine,
            sections,
            {each.section for each in own},
            [each.loads for each in own if each.loads],
            [groups for groups in named_groups if groups[0].turbine_type == kind],
        )


def _validation_pairs(
    site: Site, gauged: Sequence[_Gauged], groups: Sequence[LeaderGroup]
) -> Iterator[tuple[RingLoads, RingLoads | LeaderGroup]]:
    """Each ring with its turbine's other rings, and each lone leader with the closest group."""
    rings = {(each.turbine, each.section): each.loads for each in gauged if each.loads}
    for ring in rings.values():
        for other in rings.values():
            if (
                other.turbine == ring.turbine
                and not other.ring.gauges.keys() & ring.ring.gauges
                and other is not ring
            ):
                yield ring, other
    for group in groups:
        lone = group.section
        others = [
            other
            for other in groups
            if other.turbine_type == group.turbine_type
            and all(leader.turbine != lone.turbine for leader in other.leaders)
        ]
        others = [other for other in others if other.section.name == lone.name] or others
        if len(group.leaders) == 1 and others and (lone.turbine, lone.name) in rings:
            source = group_for(lone, others, site, lone.turbine)
            yield rings[lone.turbine, lone.name], cast(LeaderGroup, source)


def _errors(
    groups: Sequence[LeaderGroup], checked: Sequence[pl.DataFrame], validation: pl.DataFrame
) -> dict[tuple[str, str], float | None]:
    """Each group's transfer error: among its own leaders, or for a lone one among its type's."""
    errors = {}
    for group, rows in zip(groups, checked, strict=True):
        kin = [g.section.turbine for g in groups if g.turbine_type == group.turbine_type]
        errors[group.section.turbine, group.section.name] = (
            transfer_error(rows) if rows.height else error_between_turbines(validation, kin)
        )
    return errors


def _findings(doubts: Sequence[tuple[Place, Doubt]]) -> Iterator[Finding]:
    """A finding for each doubt. One that many welds of a turbine share is reported once."""
    shared: dict[tuple[str, Doubt], list[str]] = {}
    for place, doubt in doubts:
        if doubt.rule not in _FOUND_EARLIER:
            shared.setdefault((place.turbine, doubt), []).append(place.section)
    for (turbine, doubt), (first, *rest) in shared.items():
        yield doubt.finding(turbine, f"{first} and {len(rest)} more" if rest else first)


def _unfit_leaders(site: Site, gauged: Sequence[_Gauged]) -> list[Finding]:
    doubt = Doubt(
        "not_a_leader",
        "Its damage is not carried to other turbines: a leader needs a ring of gauges that shows "
        "damage, and SCADA with the yaw or wind direction of its records.",
    )
    usable = {(each.turbine, each.section) for each in gauged if each.usable}
    return [
        doubt.finding(each.turbine, each.section)
        for each in gauged
        if each.usable
        and each.leader is None
        and any(
            type_of(other) == type_of(site.turbine(each.turbine))
            and (other.id, each.section) not in usable
            for other in site.turbines
        )
    ]


def _zero_damage(lives: pl.DataFrame) -> list[Finding]:
    doubt = Doubt("zero_damage", "All damage is zero, so it has no life: check the sensors.")
    zero = lives.filter(pl.col("governing") & (pl.col("annual_damage") == 0))
    return [doubt.finding(*place) for place in zero.select("turbine", "section").rows()]


def _stacked(table: Table, frames: Sequence[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([table.empty(), *map(table.conform, frames)], rechunk=True)

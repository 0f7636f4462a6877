"""Keep each section's sums by day and bin in the store, month by month, and read them back.

A night then sums only the months that changed. Sums that are not current are never used: a store
that lacks them gives the same lives from its records, more slowly.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl

from mudline.bootstrap.block_length import summable_length
from mudline.conventions import RECORDS_PER_DAY
from mudline.fingerprints import fingerprint
from mudline.lifetime.binned.bins import known, usable_dimensions
from mudline.lifetime.binned.block_sums import block_sums, joined
from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.campaign import (
    DEL_SLOPES,
    Campaign,
    Conditions,
    Measurements,
    Members,
    SummedYaws,
)
from mudline.lifetime.binned.inputs import (
    conditions_of,
    ready_made_signals,
    section_records,
    with_slow_factors,
)
from mudline.lifetime.records import scada_records
from mudline.lifetime.service import Service, record_days, sections_in
from mudline.site import Site
from mudline.store import Store
from mudline.store.tables.conditions import METOCEAN_10MIN, SCADA
from mudline.store.tables.strain import DAMAGE, STRAIN_RECORDS
from mudline.store.tables.sums import DAMAGE_SUMS, RECORD_DAYS
from mudline.workers import Workers

SUMMED_TABLES = (DAMAGE, SCADA, STRAIN_RECORDS, METOCEAN_10MIN)
"""The tables that the sums are made from."""
SUM_TABLES = (DAMAGE_SUMS, RECORD_DAYS)

_ALWAYS = Service(-(2**62), 2**62)
_QUANTITIES = 1 + len(DEL_SLOPES)


def update_sums(site: Site, store: Store, workers: Workers, months: Sequence[str]) -> list[str]:
    """Sum those of `months` ("YYYY-MM") whose records or bins have changed, and return them."""
    keys = _keys(site, store)
    for month in set(months) - keys.keys():
        store.ledger.forget(_entry(month))
        for table in SUM_TABLES:
            store.remove(table, month)
    stale = [(month, key) for month, key in _stale(store, keys) if month in months]
    workers.map(partial(_update_month, site, store), stale, "months of sums")
    return [month for month, _ in stale]


def _entry(month: str) -> str:
    return f"{DAMAGE_SUMS.name}/{month}"


def _keys(site: Site, store: Store) -> dict[str, str]:
    """A digest of all that the sums rest on, for each month that has SCADA or damage."""
    settings = fingerprint(site.lifetime, site.strain.headings_deg, ready_made_signals(site))
    months = sorted({part[:7] for table in (SCADA, DAMAGE) for part in store.parts(table)})
    return {
        month: fingerprint(settings, [store.digest(table, month) for table in SUMMED_TABLES])
        for month in months
    }


def _stale(store: Store, keys: dict[str, str]) -> list[tuple[str, str]]:
    return [item for item in keys.items() if not store.ledger.is_current(_entry(item[0]), item[1])]


def _update_month(site: Site, store: Store, task: tuple[str, str]) -> None:
    month, key = task
    files = [store.path(table, month) for table in SUM_TABLES]
    with store.ledger.making(_entry(month), key, files):
        days, rows = record_days(store, month), []
        places = sections_in(days)
        scada = scada_records(store, dict(places), month)
        for place in places:
            own = conditions_of(scada[place[0]], store, site.lifetime)
            found = section_records(store, site, place, own, _ALWAYS, with_dels=True, month=month)
            rows += [_row(place, _by_day(campaign, site)) for campaign in found.campaigns]
        store.write(DAMAGE_SUMS, pl.concat([DAMAGE_SUMS.empty(), *rows]), month)
        store.write(RECORD_DAYS, days, month)


def _by_day(campaign: Campaign, site: Site) -> Campaign:
    return block_sums(campaign, RECORDS_PER_DAY, campaign.ring_columns(site.strain.headings_deg))


def _row(place: tuple[str, str], sums: Campaign) -> pl.DataFrame:
    """A campaign's sums as a row of `damage_sums`."""
    assert sums.dels_mpa is not None
    assert sums.yaws
    assert sums.members
    means = np.concatenate([sums.damage[:, None], sums.dels_mpa], axis=1)
    arrays = (sums.signals, sums.conditions.codes, means, sums.yaws.relative, *sums.members)
    values = [*([name] for name in place), *(pl.Series(np.ravel(a)).implode() for a in arrays)]
    return pl.DataFrame(dict(zip(DAMAGE_SUMS.schema, values, strict=True)))


def _sums(row: pl.DataFrame) -> Campaign:
    """The campaign that a row of `damage_sums` holds."""
    signals, codes, means, relative, *columns = (one[0].to_numpy() for one in row.get_columns()[2:])
    members, size = Members(*columns), len(codes)
    means = means.reshape(size, _QUANTITIES, -1)
    firsts = np.unique(members.rows, return_index=True)[1]
    days = members.slots[firsts] // RECORDS_PER_DAY * RECORDS_PER_DAY
    return Campaign(
        tuple(signals),
        Conditions(days, codes, members.yaw_deg[firsts]),
        means[:, 0],
        np.ones(len(signals)),
        means[:, 1:],
        np.bincount(members.rows),
        SummedYaws.of(members.rows, members.yaw_deg, relative.reshape(size, _QUANTITIES, -1)),
        members,
    )


@dataclass(frozen=True)
class Sums:
    """A site's measurements as sums. `stored` says whether the store's own are current."""

    site: Site
    store: Store
    stored: bool
    days: pl.DataFrame

    @classmethod
    def of(cls, site: Site, store: Store) -> "Sums":
        """The sums of `store`, with its `record_days`."""
        keys = _keys(site, store)
        stored = not _stale(store, keys) and list(keys) == store.parts(RECORD_DAYS)
        return cls(site, store, stored, store.read(RECORD_DAYS) if stored else record_days(store))

    def measurements(
        self, place: tuple[str, str], scada: Conditions, service: Service
    ) -> Measurements:
        """What a section measured in its `service`, as sums by day and bin.

        A campaign that is resampled in shorter blocks than a day keeps its records.
        """
        site, scada = self.site, scada.where(service.holds(scada.slots))
        records = partial(section_records, self.store, site, place, scada, service, with_dels=True)
        days = self.days.filter(turbine=place[0], section=place[1])
        begins, ends = (service.holds(days[end].to_numpy()) for end in ("first_slot", "last_slot"))
        if self.stored and (begins == ends).all():
            campaigns = list(self._read(place, service))
            usable = {signal for one in campaigns for signal in one.signals}
            strays = days.filter(~begins).group_by("signal").agg(pl.sum("records"))["records"]
            unusable = sorted(set(days["signal"]) - usable)
            campaigns = [
                one if self._is_long(one) else records(signals=one.signals).campaigns[0]
                for one in campaigns
            ]
            found = Measurements(*place, scada, campaigns, unusable, max(strays, default=0))
        else:
            found = records()
            campaigns = [_by_day(c, site) if self._is_long(c) else c for c in found.campaigns]
            found = replace(found, campaigns=campaigns)
        return with_slow_factors(found, self.store, site.lifetime)

    def _is_long(self, campaign: Campaign) -> bool:
        """Whether its blocks are whole days, for its own life and for its followers'."""
        records, length = campaign.measured, Resampling.of(self.site, "", "").block_length
        with_yaw = records.where(np.isfinite(records.yaw_deg))
        binned = known(with_yaw.codes, usable_dimensions(self.site.lifetime.bins, with_yaw.codes))
        used = with_yaw.slots[binned] if binned.any() else records.slots
        return summable_length(used, length) == RECORDS_PER_DAY

    def _read(self, place: tuple[str, str], service: Service) -> Iterator[Campaign]:
        """The months in service, joined. Signals that share all their months form a campaign."""
        rows = self.store.scan(DAMAGE_SUMS).filter(turbine=place[0], section=place[1]).collect()
        months = [_in_service(_sums(row), service) for row in rows.iter_slices(1)]
        of_signal: dict[str, list[int]] = defaultdict(list)
        for number, month in enumerate(months):
            for signal in month.signals if len(month.damage) else ():
                of_signal[signal].append(number)
        alike: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for signal in sorted(of_signal):
            alike[tuple(of_signal[signal])].append(signal)
        for numbers, signals in alike.items():
            yield joined([self._of_signals(months[number], signals) for number in numbers])

    def _of_signals(self, month: Campaign, signals: list[str]) -> Campaign:
        part = month.of_signals([month.signals.index(signal) for signal in signals])
        if part.yaws and not part.ring_columns(self.site.strain.headings_deg):
            return replace(part, yaws=part.yaws._replace(relative=part.yaws.relative[:, :, :0]))
        return part


def _in_service(sums: Campaign, service: Service) -> Campaign:
    """The rows and members in the `service`, which must not cut a day's records in two."""
    assert sums.members
    if (inside := service.holds(sums.members.slots)).all():
        return sums
    members = sums.members.where(inside)
    kept, rows = np.unique(members.rows, return_inverse=True)
    return replace(sums.where(kept), members=members._replace(rows=rows))

"""The loads of a turbine without gauges, from its leaders' bins and its own SCADA and yaw."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from mudline.lifetime.assessment import Place, assess
from mudline.lifetime.binned.bin_model import BinModel, bin_model
from mudline.lifetime.binned.bins import known
from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.damage_rate import Rate, long_term_rate
from mudline.lifetime.binned.inputs import conditions_of, read_metocean
from mudline.lifetime.binned.yaw_correction import yaw_corrected_prediction
from mudline.lifetime.doubt import Doubt, note
from mudline.lifetime.doubts import followers as rules
from mudline.lifetime.doubts.campaign import campaign_doubts
from mudline.lifetime.doubts.changes import changed_lately
from mudline.lifetime.doubts.downtime import long_silences
from mudline.lifetime.doubts.operation import Operation
from mudline.lifetime.doubts.outages import unmeasured_outages
from mudline.lifetime.fleet_leader.leader_groups import LeaderGroup
from mudline.lifetime.fleet_leader.leaders import shared_dimensions, transfer_log_sd
from mudline.lifetime.governing import governing_signal
from mudline.lifetime.service import Service
from mudline.lifetime.transfer.ring_loads import RingLoads, ring_loads
from mudline.site import Site
from mudline.store import Store

_FEWEST_HEADINGS = 6
_NO_SCADA = Doubt(
    "follower_without_scada",
    "No life from fleet leaders: it needs this turbine's SCADA, with yaw or wind direction.",
    "Add a scada source for it.",
)


@dataclass(frozen=True)
class Follower:
    """A section without gauges, and the group of leaders that stands for it.

    `transfer_error` is the standard deviation of ln(predicted / measured damage) when leaders
    predict each other, if known. For a leader that is like no other, it is from the unlike ones.
    """

    place: Place
    group: LeaderGroup
    transfer_error: float | None

    @property
    def compared(self) -> int:
        """The number of leaders that the transfer error stands for."""
        return max(len(self.group.leaders), 1 if self.transfer_error is None else 2)


def follower_loads(
    follower: Follower,
    site: Site,
    store: Store,
    service: Service | None,
    operations: Mapping[str, Operation],
) -> RingLoads | Doubt:
    """What the leaders' ring would suffer in the follower's conditions, or why that is unknown.

    The leaders give the mean damage of each bin at each heading. The follower's own SCADA gives the
    probability of each bin, and the damage is turned by as much as its yaws differ from theirs. The
    interval holds the leaders' sampling error and the transfer error. `operations` has the SCADA
    values of the follower and each leader.
    """
    place, leaders = follower.place, follower.group.leaders
    own, theirs = operations[place.turbine], [operations[one.turbine] for one in leaders]
    scada = conditions_of(own.records, store, site.lifetime)
    dimensions = shared_dimensions(leaders, site.lifetime, scada)
    if service:
        scada = scada.where(known(scada.codes, dimensions) & service.holds(scada.slots))
    if service is None or not np.isfinite(scada.yaw_deg).any():
        return _NO_SCADA
    metocean = read_metocean(store, site.lifetime, place.turbine)
    resampling = Resampling.of(site, place.turbine, place.section)
    sums = follower.group.pool(dimensions, resampling.block_length).during(scada)
    model = bin_model(sums, dimensions, scada, site.lifetime, metocean)
    prediction = yaw_corrected_prediction(model, site.strain.headings_deg)
    rate = _with_transfer_error(long_term_rate(prediction, resampling), follower, resampling)
    doubts = campaign_doubts(model, rate, site.lifetime)
    doubts += _unlike_leaders(follower, model, site, own, theirs)
    result = assess(
        place,
        prediction,
        rate,
        governing=governing_signal(dict(zip(model.campaign.signals, rate.mean, strict=True))),
        service=service,
        confidence=resampling.confidence,
        doubts=doubts,
    )
    result = result.with_columns(
        ring=pl.lit(place.section),
        leaders=pl.lit(", ".join(leader.turbine for leader in leaders)),
        transfer_error=pl.lit(follower.transfer_error, pl.Float64),
    )
    rings = [ring for one in leaders if (ring := site.section(one.turbine, one.section))]
    return ring_loads(result, rings, model, site.strain.headings_deg) or _NO_SCADA


def _with_transfer_error(rate: Rate, follower: Follower, resampling: Resampling) -> Rate:
    """Add the transfer error, or more where the follower would be surer than a leader."""
    leaders = follower.group.leaders
    transfer = transfer_log_sd(follower.transfer_error, follower.compared, resampling.confidence)
    own = np.nan_to_num(rate.log_sd()[np.argmax(rate.mean)])
    lacking = max(leader.log_sd for leader in leaders) ** 2 - own**2
    normal = resampling.generator("transfer").standard_normal(resampling.resamples)
    return rate.times(np.exp(np.sqrt(transfer**2 + max(lacking, 0)) * normal))


def _unlike_leaders(
    follower: Follower, model: BinModel, site: Site, own: Operation, theirs: list[Operation]
) -> Iterator[Doubt]:
    depths_m = [site.water_depth_m(leader.turbine) for leader in follower.group.leaders]
    error = follower.transfer_error
    yield from rules.transfer_doubts(error, follower.compared)
    yield from rules.depth_doubts(site.water_depth_m(follower.place.turbine), depths_m, error)
    if "turbulence" not in model.dimensions:
        yield from rules.turbulence_doubts(own, theirs, error)
    yield from rules.power_curve_doubts(own, theirs)
    yield from rules.yaw_offset_doubts(own, theirs)
    measured = (leader.campaign.measured.slots for leader in follower.group.leaders)
    yield from unmeasured_outages(own, list(zip(theirs, measured, strict=True)))
    yield from long_silences(model, own, theirs)
    yield from changed_lately(own, model.dimensions)
    if follower.group.turbine_type is None:
        detail = "Turbines without a `type` or `model` are taken to be alike."
        yield note("type_assumed", detail, "Give each turbine its `type`.")
    if len(model.campaign.signals) < _FEWEST_HEADINGS:
        detail = "The headings are too far apart to turn damage by the yaw."
        yield Doubt("headings_too_coarse", detail, "Use a heading_step_deg of 30 or less.")

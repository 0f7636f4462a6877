"""When each turbine's service began, and when the site's data ends."""

from dataclasses import dataclass

from mudline.estimation.slots import slot_of
from mudline.site import Site
from mudline.store import Store


@dataclass(frozen=True)
class Service:
    """The slots from `start` up to `end`, which is the same for all of a site's turbines."""

    start: int
    end: int


def service_periods(site: Site, store: Store) -> dict[str, Service]:
    """The service of each turbine whose start is known, in a site with SCADA or strain.

    It starts at commissioning, or with the first data if that is earlier: a foundation stands in
    the waves before its turbine runs.
    """
    spans = store.query("estimation/data_spans").rows()
    if not spans:
        return {}
    end = max(last for _, _, last in spans) + 1
    starts = {turbine: first for turbine, first, _ in spans}
    for turbine in site.turbines:
        if turbine.commissioned:
            starts[turbine.id] = min(slot_of(turbine.commissioned), starts.get(turbine.id, end))
    return {turbine: Service(start, end) for turbine, start in starts.items()}

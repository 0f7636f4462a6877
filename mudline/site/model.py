"""The site file as one typed model."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pydantic import Field

from mudline.fingerprints import fingerprint
from mudline.site.base import Settings, suggestion
from mudline.site.climate import ClimateSettings
from mudline.site.conditions import MetoceanSettings, ScadaSettings
from mudline.site.economics import EconomicsSettings
from mudline.site.farm import CanSettings, FarmSettings, Zone
from mudline.site.inspections import Inspection
from mudline.site.lifetime import LifetimeSettings
from mudline.site.models import BUILT_IN_MODELS, TurbineModel
from mudline.site.operations import OperationsSettings
from mudline.site.quality import QualitySettings
from mudline.site.reliability import ReliabilitySettings
from mudline.site.report import ReportSettings
from mudline.site.sections import Section, shared_gauges
from mudline.site.simulation import SimulationSettings, SurrogateSettings
from mudline.site.sources import Source
from mudline.site.strain import SensorSettings, StrainSettings
from mudline.site.turbines import SiteInfo, Turbine
from mudline.structure.cans import Can

SITE_FILE = "mudline.toml"

# No pile or transition piece reaches so high, so cans that do include the tower.
_TOWER_TOP_ABOVE_SEA_M = 50.0
_TOWER_TOP_ABOVE_MUDLINE_M = 100.0


class Site(Settings):
    """Everything in a site file, as immutable settings. `load_site` makes one.

    Each attribute is the part of the file that has its name: `turbines` holds the `[[turbines]]`
    blocks, `lifetime` the `[lifetime]` table, and so on. docs/site-file.md lists every key.
    `folder` is where the file lies, and the sources' paths are relative to it.

    `load_site` adds the rows of the tables of `[farm]` to `turbines`, `cans`, `sections` and
    `inspections`, and the welds of the cans to `sections`. `table_texts` keeps each table as CSV.
    """

    site: SiteInfo
    farm: FarmSettings = Field(default_factory=FarmSettings)
    turbines: tuple[Turbine, ...] = ()
    cans: tuple[CanSettings, ...] = ()
    sections: tuple[Section, ...] = ()
    inspections: tuple[Inspection, ...] = ()
    sources: tuple[Source, ...] = ()
    models: tuple[TurbineModel, ...] = ()
    scada: ScadaSettings = Field(default_factory=ScadaSettings)
    metocean: MetoceanSettings = Field(default_factory=MetoceanSettings)
    quality: QualitySettings = Field(default_factory=QualitySettings)
    strain: StrainSettings = Field(default_factory=StrainSettings)
    sensors: SensorSettings = Field(default_factory=SensorSettings)
    lifetime: LifetimeSettings = Field(default_factory=LifetimeSettings)
    climate: ClimateSettings = Field(default_factory=ClimateSettings)
    simulation: SimulationSettings = Field(default_factory=SimulationSettings)
    surrogate: SurrogateSettings = Field(default_factory=SurrogateSettings)
    reliability: ReliabilitySettings = Field(default_factory=ReliabilitySettings)
    economics: EconomicsSettings = Field(default_factory=EconomicsSettings)
    operations: OperationsSettings = Field(default_factory=OperationsSettings)
    report: ReportSettings = Field(default_factory=ReportSettings)
    folder: Path = Field(default=Path(), exclude=True)
    table_texts: dict[str, str] = Field(default={}, exclude=True)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some settings replaced, which works out its look-ups afresh."""
        copy = super().model_copy(update=update, deep=deep)
        for cached in copy.__dict__.keys() - type(self).model_fields.keys():
            del copy.__dict__[cached]
        return copy

    @cached_property
    def _turbines(self) -> dict[str, Turbine]:
        return {turbine.id: turbine for turbine in self.turbines}

    @cached_property
    def _sections(self) -> dict[str, dict[str, Section]]:
        by_turbine: dict[str, dict[str, Section]] = {}
        for section in self.sections:
            by_turbine.setdefault(section.turbine, {}).setdefault(section.name, section)
        return by_turbine

    @cached_property
    def structures(self) -> dict[str, list[CanSettings]]:
        """The cans of each structure as the site gives them, from bottom to top."""
        by_name: dict[str, list[CanSettings]] = {}
        for can in sorted(self.cans, key=lambda can: can.bottom_m):
            by_name.setdefault(can.structure, []).append(can)
        return by_name

    @cached_property
    def highest_model_hub_m(self) -> float | None:
        """The greatest hub height among the turbines' models, which is the site's by default."""
        heights_m = (self._of_model(turbine, "hub_height_m") for turbine in self.turbines)
        return max(filter(None, heights_m), default=None)

    def has_turbine(self, turbine_id: str) -> bool:
        """Whether a turbine has this id."""
        return turbine_id in self._turbines

    def turbine(self, turbine_id: str) -> Turbine:
        """The turbine with this id."""
        return self._turbines[turbine_id]

    def section(self, turbine_id: str, name: str) -> Section | None:
        """The turbine's section of this name, if it has one."""
        return self._sections.get(turbine_id, {}).get(name)

    def sections_of(self, turbine_id: str) -> tuple[Section, ...]:
        """The turbine's sections, with the welds of its cans."""
        return tuple(self._sections.get(turbine_id, {}).values())

    def cans_of(self, turbine_id: str) -> tuple[Can, ...]:
        """The turbine's cans from bottom to top, with heights above its own mudline."""
        return self._cans[turbine_id]

    @cached_property
    def _cans(self) -> dict[str, tuple[Can, ...]]:
        return {
            one.id: tuple(
                can.can(self.datum_m(one.id))
                for can in self.structures.get(one.structure or one.id, [])
            )
            for one in self._turbines.values()
        }

    def datum_m(self, turbine_id: str) -> float:
        """The height above the turbine's mudline of the datum of `[farm]`."""
        return 0.0 if self.farm.datum == "mudline" else self.water_depth_m(turbine_id) or 0.0

    def water_depth_m(self, turbine_id: str) -> float | None:
        """The turbine's water depth as stated, or else that of its model."""
        turbine = self.turbine(turbine_id)
        return turbine.water_depth_m or self._of_model(turbine, "water_depth_m")

    def rotor_diameter_m(self, turbine_id: str) -> float | None:
        """The turbine's rotor diameter as stated, or else that of its model."""
        turbine = self.turbine(turbine_id)
        return turbine.rotor_diameter_m or self._of_model(turbine, "rotor_diameter_m")

    def hub_elevation_m(self, turbine_id: str) -> float | None:
        """The height of the turbine's hub above its mudline, if it is known.

        It is the water depth plus the hub height that the site states, or else the model's.
        Failing that it is the top of the cans, if they reach so high that they include the tower.
        """
        depth_m = self.water_depth_m(turbine_id)
        height_m = self.site.hub_height_m
        if height_m in (None, self.highest_model_hub_m):
            height_m = self._of_model(self.turbine(turbine_id), "hub_height_m") or height_m
        if depth_m and height_m:
            return depth_m + height_m
        lowest_m = depth_m + _TOWER_TOP_ABOVE_SEA_M if depth_m else _TOWER_TOP_ABOVE_MUDLINE_M
        cans = self.cans_of(turbine_id)
        return cans[-1].top_m if cans and cans[-1].top_m >= lowest_m else None

    def zone(self, turbine_id: str, elevation_m: float | None) -> Zone | None:
        """The zone at a height above the turbine's mudline, if the height and depth tell it."""
        if elevation_m is not None and elevation_m < -self.turbine(turbine_id).scour_m:
            return "soil"
        depth_m = self.water_depth_m(turbine_id)
        if elevation_m is None or depth_m is None:
            return None
        above_sea_m, (bottom_m, top_m) = round(elevation_m - depth_m, 6), self.farm.splash_zone_m
        return "submerged" if above_sea_m < bottom_m else "air" if above_sea_m > top_m else "splash"

    def _of_model(self, turbine: Turbine, key: str) -> float | None:
        own = next((model for model in self.models if model.name == turbine.model), None)
        value = getattr(own, key) if own else BUILT_IN_MODELS.get(turbine.model or "", {}).get(key)
        return None if value is None else float(value)

    def design_fatigue_factor(self, section: Section) -> float:
        """The section's own design fatigue factor, or else that of `[lifetime]`."""
        return section.design_fatigue_factor or self.lifetime.design_fatigue_factor

    def digest(self) -> str:
        """A digest of every setting that can change a result, with the farm's tables."""
        return self._digest

    @cached_property
    def _digest(self) -> str:
        return fingerprint(self.model_dump(exclude={"operations", "report"}))

    def check_against(self, site: "Site") -> Iterator[tuple[str, str]]:
        """Yield (key, message) for each repeated turbine or section, and each unknown model."""
        for number, count, (turbine_id,) in _repeats((t.id,) for t in self.turbines):
            yield (
                _list_or_row("turbines", number, self.farm.turbines),
                f"The id `{turbine_id}` is used {count} times. Keep one.",
            )
        for number, count, (turbine_id, name) in _repeats(
            (s.turbine, s.name) for s in self.sections
        ):
            yield (
                _list_or_row("sections", number, self.farm.sections),
                f"`{turbine_id}` has {count} sections `{name}`. Rename them.",
            )
        for number, count, _ in _repeats(
            (i.turbine, i.section, i.date, i.method) for i in self.inspections
        ):
            yield f"inspections[{number}]", f"This inspection is listed {count} times. Keep one."
        yield from shared_gauges(self.sections)
        models = [*BUILT_IN_MODELS, *(model.name for model in self.models)]
        for number, turbine in enumerate(self.turbines, start=1):
            if turbine.model is not None and turbine.model not in models:
                hint = suggestion(turbine.model, models)
                yield f"turbines[{number}].model", f"Unknown model `{turbine.model}`. {hint}"


def _repeats(keys: Iterable[tuple[Any, ...]]) -> Iterator[tuple[int, int, tuple[Any, ...]]]:
    """For each key that comes more than once: its last place from 1, its count, and the key."""
    places: dict[tuple[Any, ...], list[int]] = {}
    for number, key in enumerate(keys, start=1):
        places.setdefault(key, []).append(number)
    return ((found[-1], len(found), key) for key, found in places.items() if len(found) > 1)


def _list_or_row(name: str, number: int, table: str | None) -> str:
    return f"{name}[{number}]" if table else name

"""The design of experiments: the conditions that a surrogate is trained on."""

from pathlib import Path

import numpy as np
import polars as pl
import scipy

from mudline.climate.envelope import Envelope, load_envelope
from mudline.errors import SiteError
from mudline.loads.availability import operating_range_ms
from mudline.paths import AnyPath
from mudline.simulation import Case, turbine_model
from mudline.simulation.case import State
from mudline.site import Site
from mudline.store import Store
from mudline.store.files import write_bytes
from mudline.surrogates.damage_process import CONDITIONS, folded_misalignment_deg

NO_CLIMATE = (
    "Training conditions are drawn from the site's climate, and there is none. Add a metocean or "
    "scada source with wind speeds, look at the climate's findings, and run the site again."
)
_CALMEST_MS = 0.5
_DECIMALS = 3
_STORM_HS_M, _STORM_HS_STEP_M = 6.0, 4.0


def design_conditions(
    envelope: Envelope, count: int, wind_range_ms: tuple[float, float], seed: int = 0
) -> pl.DataFrame:
    """`count` conditions that fill the envelope evenly; a longer design extends a shorter one.

    Wind speeds are uniform, because the rare strong winds do much of the damage. Misalignment
    keeps both signs, so that the slight handedness of a rotor's loads averages out in the fit.
    """
    sobol = scipy.stats.qmc.Sobol(len(CONDITIONS), rng=np.random.default_rng(seed))
    uniforms = sobol.random_base2(count.bit_length())[:count]
    low, high = wind_range_ms
    conditions = _with_storm_seas_rounded(envelope).from_uniforms(
        uniforms, low + (high - low) * uniforms[:, 0]
    )
    conditions = conditions.with_columns(misalignment_deg=folded_misalignment_deg(conditions))
    return conditions.select(pl.col(CONDITIONS).round(_DECIMALS))


def _with_storm_seas_rounded(envelope: Envelope) -> Envelope:
    """Round the highest Hs up further, so that one new storm does not change the whole design."""
    high = pl.col("high")
    stormy = (pl.col("variable") == "hs_m") & (high > _STORM_HS_M)
    coarse = (high / _STORM_HS_STEP_M).ceil() * _STORM_HS_STEP_M
    return Envelope(envelope.table.with_columns(high=pl.when(stormy).then(coarse).otherwise(high)))


def site_design(site: Site, envelope: Envelope, model_name: str | None) -> pl.DataFrame:
    """The site's case table: case, state and conditions. Idling is possible in any wind."""
    operating = operating_range_ms(turbine_model(site, model_name) if model_name else None)
    strongest_ms = max(float(envelope.bounds("wind_speed_ms")[2]), operating[1])
    plans = {
        "operating": (site.simulation.operating_cases, operating),
        "idling": (site.simulation.idling_cases, (_CALMEST_MS, strongest_ms)),
    }
    design = pl.concat(
        design_conditions(envelope, count, winds, site.site.seed).select(
            pl.lit(state).alias("state"), pl.all()
        )
        for state, (count, winds) in plans.items()
    )
    return design.with_row_index("case", offset=1)


def cases_of(conditions: pl.DataFrame, state: State | None = None) -> list[Case]:
    """Rows of conditions as inputs of the simulator. Without `state`, each row has its own."""
    return [
        Case(state=state or row["state"], **{name: row[name] for name in CONDITIONS})
        for row in conditions.iter_rows(named=True)
    ]


def export_design(
    site: Site, store: Store, output_csv: AnyPath, model_name: str | None = None
) -> pl.DataFrame:
    """Write the site's design as a case table to run elsewhere, a row for each case and seed.

    Once the files in its `file` column exist, the table is a `simulations` source. Cut-in and
    cut-out are those of `model_name`, by default the first turbine's that has a model.
    """
    envelope = load_envelope(store)
    if envelope is None:
        raise SiteError(NO_CLIMATE)
    model_name = model_name or next((one.model for one in site.turbines if one.model), None)
    repeats = pl.DataFrame({"repeat": range(1, site.simulation.seeds + 1)})
    runs = site_design(site, envelope, model_name).join(repeats, how="cross").sort("case", "repeat")
    seeds = np.random.default_rng(site.site.seed).choice(2**31 - 1, runs.height, replace=False)
    table = runs.with_columns(
        seed=seeds, file=pl.format("case_{}_{}.outb", pl.col("case"), pl.col("repeat"))
    ).drop("repeat")
    write_bytes(Path(output_csv), table.write_csv().encode())
    return table

"""A fitted climate as rows: candidates and their goodness, parameters, and the diagrams."""

from collections.abc import Iterator

import numpy as np
import polars as pl
import scipy

from mudline.arrays import Floats
from mudline.climate.binning import FittedBin
from mudline.climate.families import Distribution
from mudline.climate.fitting import ClimateFit
from mudline.climate.joint import JointClimate
from mudline.climate.observations import Observed
from mudline.climate.parameters import Limits, Row, mixture_family
from mudline.climate.probability_boxes import PROBABILITIES, SCORES
from mudline.climate.sample import Goodness, Sample
from mudline.climate.variables import DIRECTION, GIVEN, HS, TP, VARIABLES, WIND, within_limits
from mudline.store.tables.climate import CLIMATE_FITS, SCATTER_DIAGRAM, WIND_ROSE

_SECTOR_DEG = 30.0
_ROSE_SPEEDS_MS = np.array([0.0, 4.0, 8.0, 12.0, 16.0, 20.0, np.inf])
_HS_CLASS_M, _TP_CLASS_S = 0.5, 1.0
_DIAGRAM_POINTS_LOG2 = 16


def fits_table(fit: ClimateFit) -> pl.DataFrame:
    """Rows of `climate_fits`."""
    rows = [row for name, bins in fit.bins.items() for b in bins for row in _bin_rows(name, b)]
    for variable, angle in fit.angles.items():
        for rank, (mixture, goodness) in enumerate(angle.fits):
            row = _candidate(variable, mixture_family(mixture), rank, angle.sample, goodness)
            rows.append({**row, "bin_low": 0.0})
    return CLIMATE_FITS.frame(rows)


def parameter_limits(fit: ClimateFit) -> Limits:
    """The confidence limits of the chosen distributions' parameters."""
    return {
        (variable, fitted.low, name): (low, high)
        for variable, bins in fit.bins.items()
        for fitted in bins
        for chosen in fitted.fits[:1]
        for name, low, high in zip(
            chosen.distribution.parameters, chosen.lower, chosen.upper, strict=True
        )
    }


def even_sample(
    climate: JointClimate, size_log2: int = _DIAGRAM_POINTS_LOG2, *, directional: bool = True
) -> pl.DataFrame:
    """A fixed Sobol sample of the climate, for averages without noise."""
    u = scipy.stats.qmc.Sobol(len(VARIABLES), seed=0).random_base2(size_log2)
    return climate.from_uniforms(u, directional=directional)


def wind_rose(observed: Observed, modelled: pl.DataFrame) -> pl.DataFrame:
    """Rows of `wind_rose`, from observed directions and a sample of the climate."""
    sectors = np.arange(0.0, 360.0 + _SECTOR_DEG, _SECTOR_DEG)

    def shares(direction_deg: Floats, speed_ms: Floats) -> Floats:
        shifted = (direction_deg + _SECTOR_DEG / 2) % 360.0
        return np.histogram2d(shifted, speed_ms, (sectors, _ROSE_SPEEDS_MS))[0].ravel() / len(
            shifted
        )

    sector, speed = np.indices((len(sectors) - 1, len(_ROSE_SPEEDS_MS) - 1)).reshape(2, -1)
    columns = (
        sectors[sector],
        _ROSE_SPEEDS_MS[speed],
        _ROSE_SPEEDS_MS[speed + 1],
        shares(observed.values, observed.given),
        shares(modelled[DIRECTION].to_numpy(), modelled[WIND].to_numpy()),
    )
    return pl.DataFrame(dict(zip(WIND_ROSE.schema, columns, strict=True)))


def scatter_diagram(observed: Observed, modelled: pl.DataFrame) -> pl.DataFrame:
    """Rows of `scatter_diagram`, from observed periods and a sample of the climate."""
    hs_edges, tp_edges = np.arange(0.0, 30.0, _HS_CLASS_M), np.arange(0.0, 45.0, _TP_CLASS_S)
    counts = np.histogram2d(observed.given, observed.values, (hs_edges, tp_edges))[0]
    fitted = np.histogram2d(modelled[HS], modelled[TP], (hs_edges, tp_edges))[0] / len(modelled)
    hs, tp = np.nonzero(counts + fitted)
    columns = (
        *(hs_edges[hs], hs_edges[hs + 1], tp_edges[tp], tp_edges[tp + 1]),
        *(counts[hs, tp], counts[hs, tp] / counts.sum(), fitted[hs, tp]),
    )
    return pl.DataFrame(dict(zip(SCATTER_DIAGRAM.schema, columns, strict=True)))


def _bin_rows(variable: str, fitted: FittedBin) -> Iterator[Row]:
    values = fitted.sample.values
    place = {"bin_low": fitted.low, "bin_high": fitted.high}
    data = {"data_mean": values.mean(), "data_std": values.std()}
    for rank, fit in enumerate(fitted.fits):
        row = _candidate(variable, fit.distribution.family.name, rank, fitted.sample, fit.goodness)
        yield {**row, **place, **data, **_moments(variable, fit.distribution)}


def _candidate(variable: str, family: str, rank: int, sample: Sample, goodness: Goodness) -> Row:
    return {
        "variable": variable,
        "given": GIVEN.get(variable),
        "family": family,
        "chosen": rank == 0,
        "observations": len(sample),
        "effective_observations": sample.effective_size,
        "chi_square": goodness.chi_square,
        "degrees_of_freedom": goodness.degrees_of_freedom,
        "p_value": goodness.p_value,
    }


def _moments(variable: str, distribution: Distribution) -> Row:
    values = within_limits(variable, distribution.quantile(PROBABILITIES))
    weights = np.exp(-(SCORES**2) / 2)
    mean = np.average(values, weights=weights)
    return {"fit_mean": mean, "fit_std": np.average((values - mean) ** 2, weights=weights) ** 0.5}

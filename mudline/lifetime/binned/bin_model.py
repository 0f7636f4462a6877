"""A campaign's bins, with the long-term probabilities of the turbine that they are used for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.arrays import Floats, Integers
from mudline.bootstrap.binned_sample import Sample
from mudline.lifetime.binned.bins import UNKNOWN, Dimensions, binned_by, known, usable_dimensions
from mudline.lifetime.binned.campaign import Campaign, Conditions
from mudline.lifetime.binned.empty_bins import Filling, growth_exponents
from mudline.lifetime.binned.probabilities import (
    Probabilities,
    frequencies,
    long_term_probabilities,
)
from mudline.lifetime.binned.yaw_rotation import yaw_cells, yaw_counts
from mudline.site.lifetime import LifetimeSettings
from mudline.slots import LEAST_SEASON_SHARE, least_season_share


@dataclass(frozen=True)
class BinModel:
    """A campaign's damage sorted into bins, with the long-term probability of each bin.

    Attributes:
        campaign: the measured records.
        dimensions: the conditions that are binned by, such as state and wind speed.
        codes: the code of each bin (see `bins.py`), in rising order.
        sample: the campaign's damage, with each record's bin as a position in `codes`.
        long_term: the long-term probabilities, and where they come from.
        past: the same for the years that have passed, which stated states do not change.
        scada: those SCADA records of the assessed turbine that fall in a bin.
        sectors: the number of wind direction sectors.
    """

    campaign: Campaign
    dimensions: Dimensions
    codes: Integers
    sample: Sample
    long_term: Probabilities
    past: Probabilities
    scada: Conditions
    sectors: int

    @cached_property
    def probabilities(self) -> Floats:
        """The long-term probability of each bin."""
        return self.long_term.of(self.codes)

    @cached_property
    def filling(self) -> Filling:
        """How the campaign's empty bins are filled."""
        return self.filling_for(self.sample)

    @cached_property
    def means(self) -> Floats:
        """Mean damage [bin, signal], with the empty bins filled."""
        return self.filling.fill(self.sample.means)

    @property
    def filled_probability(self) -> float:
        """The long-term probability of the bins without records."""
        return float(self.probabilities[self.sample.counts == 0].sum())

    @cached_property
    def scada_cells(self) -> Integers:
        """`cells_of` the records of `scada`."""
        return self.cells_of(self.scada)

    @property
    def scada_yaws(self) -> Integers:
        """The records of `scada` with a known yaw, by [bin, yaw class]."""
        return yaw_counts(self.scada_cells, self.sample.size)

    @cached_property
    def record_totals(self) -> Sample:
        """The damage of each record, summed over the signals, whether or not the rows are sums."""
        sample, members = self.sample, self.campaign.members
        totals = sample.summed(sample.values.sum(axis=1, keepdims=True))
        if members is None:
            return replace(sample, values=totals)
        values = totals[members.rows] * members.shares[:, None]
        return Sample(members.slots, sample.bins[members.rows], values, sample.size)

    def with_values(self, values: Floats, campaign: Campaign | None = None) -> "BinModel":
        """The model with other `values` [row, signal] in its sample, and perhaps their campaign."""
        sample = replace(self.sample, values=values)
        model = replace(self, sample=sample, campaign=campaign or self.campaign)
        vars(model)["scada_cells"] = self.scada_cells
        return model

    def of_dels(self, index: int) -> "BinModel":
        """The model with DEL^m in place of damage, for the slope m = `DEL_SLOPES[index]`."""
        campaign = self.campaign.of_dels(index)
        return self.with_values(campaign.damage, campaign)

    def filling_for(self, part: Sample) -> Filling:
        """How the empty bins of a part of the campaign are filled."""
        return Filling(
            self.codes, part.counts > 0, self.sectors, growth_exponents(self.codes, part)
        )

    def bins_of(self, conditions: Conditions) -> Integers:
        """The bin of each record of the campaign or of `scada`."""
        return np.searchsorted(self.codes, binned_by(conditions.codes, self.dimensions))

    def cells_of(self, conditions: Conditions) -> Integers:
        """The `yaw_cells` of records, grouped by their bins."""
        return yaw_cells(self.bins_of(conditions), conditions.yaw_deg)


def own_model(
    campaign: Campaign, scada: Conditions, settings: LifetimeSettings, metocean: Conditions
) -> BinModel:
    """The bins of a campaign for the turbine that it was measured on."""
    dimensions = usable_dimensions(settings.bins, campaign.measured.codes)
    scada = scada.where(known(scada.codes, dimensions) & bool(dimensions))
    from_period = settings.probability_source == "period" or not dimensions
    return bin_model(campaign, dimensions, scada, settings, metocean, from_period=from_period)


def bin_model(
    campaign: Campaign,
    dimensions: Dimensions,
    scada: Conditions,
    settings: LifetimeSettings,
    metocean: Conditions,
    *,
    from_period: bool = False,
) -> BinModel:
    """A campaign's bins, weighted by the frequencies of `scada` and then as the settings ask.

    Records without conditions are time that the SCADA does not show, perhaps a grid outage. They
    are a bin of their own, as probable as their share of the campaign: however many years of SCADA
    there are, each has such time. With `from_period`, all frequencies are the campaign's own.
    """
    measured = binned_by(campaign.conditions.codes, dimensions)
    record = campaign.measured if from_period else scada
    observed = frequencies(
        binned_by(record.codes, dimensions), "period" if from_period else "scada"
    )
    observed = replace(observed, record=record, recorded=dimensions)
    if dimensions and not from_period:
        observed = observed.with_unknown(
            float(np.average(measured == UNKNOWN, weights=campaign.records))
        )
    past = long_term = long_term_probabilities(observed, dimensions, settings, metocean)
    if settings.state_probabilities and least_season_share(record.slots) >= LEAST_SEASON_SHARE:
        as_observed = settings.model_copy(update={"state_probabilities": None})
        past = long_term_probabilities(observed, dimensions, as_observed, metocean)
    of_scada = binned_by(scada.codes, dimensions) if from_period else observed.codes
    codes = np.unique(np.concatenate([measured, of_scada, long_term.codes, past.codes]))
    slots, bins = campaign.conditions.slots, np.searchsorted(codes, measured)
    sample = Sample(slots, bins, campaign.damage, len(codes), campaign.records)
    sectors = settings.wind_direction_sectors
    return BinModel(campaign, dimensions, codes, sample, long_term, past, scada, sectors)

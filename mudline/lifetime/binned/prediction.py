"""Predicts the damage at one turbine's signals from the mean damage of bins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.arrays import Floats, Integers, table_sums
from mudline.lifetime.binned.bin_model import BinModel
from mudline.lifetime.binned.campaign import Conditions
from mudline.lifetime.binned.yaw_rotation import YAW_CLASSES


@dataclass(frozen=True)
class Prediction:
    """A model's damage at a turbine, with low-frequency cycles.

    `table` is the damage of a record by [bin, yaw class, signal], with one yaw class where yaw does
    not matter.
    """

    model: BinModel
    table: Floats

    def of_records(self, conditions: Conditions) -> Floats:
        """The damage [record, signal] expected in these conditions."""
        return self.sums(conditions, np.arange(len(conditions)), len(conditions))

    def sums(
        self, conditions: Conditions, groups: Integers, size: int, weights: Floats | None = None
    ) -> Floats:
        """The damage [group, signal] expected in these conditions, in `size` sorted `groups`."""
        model, yaws = self.model, YAW_CLASSES + 1
        cells = model.scada_cells if conditions is model.scada else model.cells_of(conditions)
        table = np.broadcast_to(self.table, (len(self.table), yaws, self.table.shape[2]))
        return table_sums(groups, cells, table, size, weights)

    def long_term(self, means: Floats) -> Floats:
        """The long-term mean damage of a record [signal, resample], from the bins' means.

        `means` is [bin, signal, resample]. Each bin is weighted by its probability (Sadeghi et al.
        2024, eq. 3).
        """
        weighted = np.einsum("b,bsr->sr", self.model.probabilities, means)
        return np.maximum(weighted * self.model.campaign.slow_factors[:, None], 0)

    @cached_property
    def by_bin(self) -> Floats:
        """The mean damage of a record [bin, signal], over the long-term yaws."""
        return self.model.means * self.model.campaign.slow_factors

    @cached_property
    def mean(self) -> Floats:
        """The long-term mean damage of a record at each signal."""
        return self.long_term(self.model.means[:, :, None])[:, 0]

    @property
    def past_mean(self) -> Floats:
        """The mean damage of a record in the years that have passed."""
        weights = self.model.past.of(self.model.codes)
        return np.maximum(np.einsum("b,bs->s", weights, self.by_bin), 0)


def own_prediction(model: BinModel) -> Prediction:
    """The prediction from the bins' means as they were measured, whatever the yaw."""
    return Prediction(model, (model.means * model.campaign.slow_factors)[:, None])

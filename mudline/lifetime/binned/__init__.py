"""Long-term damage from a measurement campaign, by binning (after Sadeghi et al. 2024).

Measured records are sorted into bins of operating state and weather. The long-term mean damage is
the sum of the bins' mean damage, each weighted by the bin's long-term probability.

- `inputs.py` reads damage and conditions into the arrays of `campaign.py`. `bins.py` has the bins.
- `block_sums.py` sums the records by day and bin, and `stored_sums.py` keeps those sums.
- `probabilities.py` gives their long-term probabilities, and `empty_bins.py` fills those that were
  never measured. `bin_model.py` holds all of this for one campaign.
- `prediction.py` turns the bins into damage at a turbine's signals. `yaw_rotation.py` and
  `yaw_correction.py` allow for where the nacelle pointed.
- `damage_rate.py` adds the interval by block bootstrap, with `bootstrap_settings.py`.
"""

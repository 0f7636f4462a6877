"""From strain files to stored cycle counts, the damage of each record, and low-frequency damage.

A record is ten minutes of one section's gauges. Each step redoes only what has changed. In order:

- `counting` brings `cycles` up to date. `planning` finds the records that are out of date, `day`
  counts and stores a day of them, and `record` analyses a batch, with `count_settings`,
  `corrections` and `frequency`. `ready_made` stores counts that were made elsewhere, and `recount`
  audits ours.
- `damage` applies the S-N curve to the stored counts.
- `residue_joining` joins the rainflow residues of each stretch, which is an unbroken run of
  records; `continuity` decides where a stretch ends. `low_frequency` continues stretches across
  months, and sums the damage that joining adds.
- `band` says where to look for a turbine's first natural frequency.
- `campaign` and `drift` report what shows only over the whole measurement campaign.

`counts` and `parts` hold the layout of stored counts and the names of stored parts.
"""

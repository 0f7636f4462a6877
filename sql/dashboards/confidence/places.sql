-- The measured signals: the shortest lives first, and each section's governing signal first.
SELECT turbine, section, signal, governing, campaign, records, block_days, filled_probability
FROM lifetime
WHERE basis = 'measured'
ORDER BY min(remaining_years) FILTER (governing) OVER (PARTITION BY turbine, section) NULLS LAST,
    turbine, section, governing DESC, signal

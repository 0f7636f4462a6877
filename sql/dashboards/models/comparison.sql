-- Measured against simulated damage, averaged over the fixed places of each gauged section.
SELECT *, (wind_low_ms + wind_high_ms) / 2 AS wind_speed_ms
FROM surrogate_comparison
WHERE signal = 'fixed'
ORDER BY turbine, section, list_position(['all', 'operating', 'idling'], state), wind_low_ms

-- A section's first natural frequency, day by day.
SELECT
    time::DATE AS day,
    count(*) AS records,
    quantile_cont(frequency_hz, 0.1) AS p10_hz,
    quantile_cont(frequency_hz, 0.9) AS p90_hz,
    median(frequency_hz) AS frequency_hz
FROM strain_records
WHERE turbine = $turbine AND section = $section AND strain_records.frequency_hz IS NOT NULL
GROUP BY day
ORDER BY day

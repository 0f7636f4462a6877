-- Each section's median natural frequency on the days that show it in enough records.
SELECT
    turbine,
    section,
    min(time) AS first_time,
    max(time) AS last_time,
    count(*) AS records,
    median(frequency_hz) AS frequency_hz
FROM strain_records
WHERE frequency_hz IS NOT NULL
GROUP BY turbine, section, time::DATE
HAVING count(*) >= $least_records
ORDER BY turbine, section, first_time

-- Has a natural frequency moved between the first and the last 90 days, as scour would move it?
WITH spans AS (
    SELECT turbine, section, time, frequency_hz,
        min(time) OVER place AS first_time, max(time) OVER place AS last_time
    FROM strain_records
    WHERE frequency_hz IS NOT NULL
    WINDOW place AS (PARTITION BY turbine, section)
)
SELECT
    turbine,
    section,
    round(median(frequency_hz) FILTER (time < first_time + INTERVAL 90 DAY), 4) AS first_hz,
    round(median(frequency_hz) FILTER (time > last_time - INTERVAL 90 DAY), 4) AS last_hz,
    round(100 * (last_hz / first_hz - 1), 2) AS change_percent
FROM spans
WHERE last_time - first_time >= INTERVAL 180 DAY
GROUP BY turbine, section
ORDER BY change_percent, turbine, section

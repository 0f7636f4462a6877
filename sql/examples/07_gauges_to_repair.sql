-- Which strain gauges lose the most records, and why?
SELECT
    turbine,
    section,
    gauge,
    count(*) FILTER (NOT usable) AS records_lost,
    round(records_lost / count(*), 4) AS share_lost,
    list(DISTINCT rule ORDER BY rule) FILTER (NOT usable) AS rules,
    max(time) FILTER (NOT usable) AS last_lost
FROM gauge_records
GROUP BY turbine, section, gauge
HAVING records_lost > 0
ORDER BY share_lost DESC, turbine, section, gauge

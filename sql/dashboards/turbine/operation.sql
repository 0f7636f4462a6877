-- A turbine's hours and mean power by state, in wind bins of 1 m/s.
SELECT state, bin + 0.5 AS wind_speed_ms, count(*) / 6 AS hours, avg(power_kw) AS mean_power_kw
FROM (
    SELECT state, floor(wind_speed_ms) AS bin, power_kw
    FROM scada
    WHERE turbine = $turbine AND wind_speed_ms IS NOT NULL
)
GROUP BY state, bin
ORDER BY list_position(['operating', 'idling', 'transient'], state), bin

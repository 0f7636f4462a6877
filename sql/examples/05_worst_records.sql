-- Which ten measured records did the most damage, and in what weather?
WITH worst AS (
    SELECT turbine, section, d.time, d.damage
    FROM damage AS d
    JOIN lifetime AS l USING (turbine, section, signal)
    WHERE l.governing AND l.basis = 'measured' AND d.damage IS NOT NULL
    ORDER BY d.damage DESC, turbine, section, d.time
    LIMIT 10
)
SELECT worst.*, s.state, round(s.wind_speed_ms, 1) AS wind_speed_ms, m.hs_m, m.tp_s
FROM worst
LEFT JOIN scada AS s USING (turbine, time)
LEFT JOIN metocean_10min AS m USING (time)
ORDER BY damage DESC, turbine, section, time

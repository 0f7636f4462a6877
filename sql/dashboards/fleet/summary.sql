-- The fleet summary, with the years that are left of each design life.
SELECT
    f.*,
    t.instrumented,
    f.design_life_years - epoch(l.as_of - l.service_start) / (365.25 * 86400)
        AS design_remaining_years
FROM fleet_summary AS f
JOIN turbines AS t USING (turbine)
LEFT JOIN lifetime AS l
    ON l.governing AND (l.turbine, l.section, l.basis) = (f.turbine, f.section, f.basis)
ORDER BY f.remaining_years NULLS LAST, f.life_years NULLS LAST, f.turbine

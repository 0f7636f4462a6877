-- Each caveat of a turbine's life, with the turbines that share it.
SELECT caveat, list(turbine ORDER BY turbine) AS turbines
FROM fleet_summary
WHERE caveat IS NOT NULL
GROUP BY caveat
ORDER BY min(remaining_years) NULLS LAST, caveat

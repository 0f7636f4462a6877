-- The turbines, in groups that were declared alike.
SELECT list(turbine ORDER BY turbine) AS turbines, commissioned, design_life_years, model
FROM turbines
GROUP BY commissioned, design_life_years, model
ORDER BY min(turbine)

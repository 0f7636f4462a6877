-- Which foundations have the least fatigue life left, and how sure are we?
SELECT
    turbine,
    section,
    basis,
    round(remaining_years, 1) AS remaining_years,
    round(remaining_years_low, 1) AS remaining_years_low,
    round(remaining_years_high, 1) AS remaining_years_high,
    caveat
FROM fleet_summary
ORDER BY fleet_summary.remaining_years NULLS LAST, turbine

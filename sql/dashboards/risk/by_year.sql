-- The annual reliability of each case at its worst heading, year by year.
SELECT model_case, year, min(annual_beta) AS annual_beta
FROM reliability
WHERE turbine = $turbine AND section = $section AND reliability.annual_beta IS NOT NULL
GROUP BY model_case, year
ORDER BY model_case, year

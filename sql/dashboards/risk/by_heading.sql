-- The annual reliability of one case, around the pile and over the years.
SELECT heading_deg, year, annual_beta
FROM reliability
WHERE turbine = $turbine AND section = $section AND model_case = $model_case
    AND heading_deg IS NOT NULL AND annual_beta IS NOT NULL
ORDER BY heading_deg, year

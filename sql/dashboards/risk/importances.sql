-- What drives one case's failure probability.
SELECT variable, alpha, importance
FROM reliability_sensitivities
WHERE turbine = $turbine AND section = $section AND model_case = $model_case
    AND importance IS NOT NULL
ORDER BY importance DESC, variable

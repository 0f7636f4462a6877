-- A turbine's model cases. The section and the case that govern it come first.
SELECT c.*
FROM reliability_cases AS c
LEFT JOIN reliability_summary AS s USING (turbine)
WHERE turbine = $turbine
ORDER BY c.section <> s.section, c.section, c.governing DESC, c.beta NULLS LAST, c.model_case

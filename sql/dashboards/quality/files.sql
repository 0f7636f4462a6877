-- The files with the most findings of a rule and a turbine. An empty text stands for all.
SELECT file
FROM quality_findings
WHERE file IS NOT NULL AND $rule IN ('', rule) AND $turbine IN ('', turbine)
GROUP BY file
ORDER BY bool_or(severity = 'error') DESC, count(*) DESC, file
LIMIT $most

-- The findings of each rule, the gravest and most frequent first.
SELECT
    severity,
    rule,
    count(*) AS findings,
    count(DISTINCT turbine) AS turbines,
    count(DISTINCT file) AS files,
    first(detail ORDER BY time DESC NULLS LAST, detail) AS latest
FROM quality_findings
GROUP BY severity, rule
ORDER BY list_position(['error', 'warning', 'info'], severity), findings DESC, rule

-- Warnings and errors, the gravest and most frequent first.
SELECT severity, rule, count(*) AS findings, max(time) AS latest
FROM quality_findings
WHERE severity <> 'info'
GROUP BY severity, rule
ORDER BY severity, findings DESC, rule

-- Findings, the gravest and newest first. An empty text stands for all, and a null for no limit.
SELECT severity, rule, turbine, channel, time, end_time, records, file, detail
FROM quality_findings
WHERE $rule IN ('', rule) AND $turbine IN ('', turbine) AND $file IN ('', file)
ORDER BY severity <> 'error', severity <> 'warning', time DESC NULLS LAST, turbine, rule, file,
    channel, detail
LIMIT $most

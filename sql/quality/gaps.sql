-- Times without any usable value, between a turbine's or a met-ocean source's first and last.
WITH spans AS (
    FROM scada_spans WHERE channel = 'any'
    UNION ALL
    FROM metocean_spans WHERE channel = 'any'
),
gaps AS (
    SELECT source, turbine,
        lag(stop) OVER (PARTITION BY source, turbine ORDER BY start) AS gap_start,
        start AS gap_stop
    FROM spans
)
FROM gaps
WHERE epoch(gap_stop) - epoch(gap_start) >= $shortest_s
ORDER BY ALL

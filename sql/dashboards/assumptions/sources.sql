-- What each source delivered.
SELECT
    source,
    kind,
    count(*) AS files,
    count(*) FILTER (status = 'archived') AS archived,
    sum(size_bytes) / 1e6 AS size_mb,
    min(first_time) AS first_time,
    max(last_time) AS last_time
FROM source_files
GROUP BY source, kind
ORDER BY kind, source

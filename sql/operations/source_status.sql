-- One row a source. Simulations have no time, so they are never late.
SELECT
    source,
    count(*) FILTER (status = 'read') AS files,
    count(*) FILTER (status = 'set_aside') AS set_aside,
    count(*) FILTER (status = 'archived') AS archived,
    max(last_time) AS newest_data,
    CASE WHEN newest_data < $due THEN 'late' ELSE 'fresh' END AS state
FROM source_files
GROUP BY source
ORDER BY source

-- The counts that end a run's summary.
SELECT
    name,
    synthetic,
    (SELECT count(DISTINCT file) FROM quality_findings WHERE rule = 'file_set_aside') AS set_aside,
    (SELECT count(DISTINCT file) FROM source_files WHERE status <> 'archived') - set_aside
        AS files_read,
    (SELECT count(*) FROM source_files WHERE status = 'archived') AS archived,
    (SELECT count(*) FROM scada) AS scada,
    (SELECT count(*) FROM metocean) AS metocean,
    (SELECT count(*) FROM damage) AS damage,
    (SELECT count(*) FROM quality_findings WHERE severity <> 'info') AS findings
FROM site

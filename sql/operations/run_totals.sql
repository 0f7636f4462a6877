-- The counts that end a run's summary. A strain file may be set aside after the manifest took it.
WITH aside AS (SELECT DISTINCT file FROM quality_findings WHERE rule = 'file_set_aside')
SELECT
    name,
    synthetic,
    (SELECT count(*) FROM source_files ANTI JOIN aside USING (file) WHERE status = 'read')
        AS files_read,
    (SELECT count(*) FROM aside) AS set_aside,
    (SELECT count(*) FROM source_files WHERE status = 'archived') AS archived,
    (SELECT count(*) FROM scada) AS scada,
    (SELECT count(*) FROM metocean) AS metocean,
    (SELECT count(*) FROM damage) AS damage,
    (SELECT count(*) FROM quality_findings WHERE severity <> 'info') AS findings
FROM site

-- Counts of files and findings. A file may be set aside after the manifest has read it.
SELECT
    count(DISTINCT file) FILTER (rule = 'file_set_aside') AS set_aside,
    (SELECT count(DISTINCT file) FROM source_files WHERE status <> 'archived') - set_aside
        AS files_read,
    count(*) FILTER (severity = 'error') AS errors,
    count(*) FILTER (severity = 'warning') AS warnings,
    count(*) FILTER (severity = 'info') AS assumptions,
    (SELECT list(DISTINCT channel ORDER BY channel) FROM coverage) AS channels
FROM quality_findings

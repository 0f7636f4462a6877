-- The site, the run that published it, the end of its data, and the tables that are behind.
SELECT
    site.*,
    runs.job,
    runs.settings_digest,
    runs.inputs_digest,
    runs.site_file,
    coalesce(
        (SELECT max(as_of) FROM lifetime),
        (SELECT max(last_time) FROM source_files WHERE kind <> 'metocean')
    ) AS as_of,
    (SELECT list(table_name ORDER BY table_name) FROM freshness WHERE NOT is_current) AS behind
FROM site
LEFT JOIN runs USING (run_id)

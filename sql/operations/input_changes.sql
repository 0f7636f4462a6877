-- The files that are new, changed or gone since the last publishing run.
WITH before AS (
    SELECT * FROM run_inputs
    QUALIFY row_number() OVER (PARTITION BY source, file ORDER BY started DESC) = 1
)
SELECT source, file, status, size_bytes, modified, fingerprint
FROM source_files ANTI JOIN before USING (source, file, status, fingerprint)
UNION ALL
SELECT source, file, 'removed', NULL, NULL, NULL
FROM before ANTI JOIN source_files USING (source, file)
WHERE status <> 'removed'

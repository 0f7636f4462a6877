-- The files that could not be read or have gone with their folder, each with its cause.
SELECT file, min(detail) AS detail
FROM quality_findings
WHERE rule IN ('file_set_aside', 'folder_missing')
GROUP BY file
ORDER BY file

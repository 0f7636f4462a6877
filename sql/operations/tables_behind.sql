-- The published tables that wait for their weekly or monthly job.
SELECT table_name FROM freshness WHERE NOT is_current ORDER BY table_name

-- The usable share of each month, for each turbine, section or source.
SELECT kind, concat_ws(' ', source, turbine, section) AS subject, month, usable_records, usable_share
FROM coverage
WHERE channel = $channel
ORDER BY list_position(['strain', 'scada', 'metocean'], kind), subject, month

-- The usable share of each month, for each turbine, section or source.
SELECT
    concat_ws(
        ' ', source, turbine, section,
        CASE kind WHEN 'scada' THEN 'SCADA' WHEN 'metocean' THEN 'met-ocean' ELSE kind END
    ) AS subject,
    month,
    usable_records,
    usable_share
FROM coverage
WHERE channel = $channel
ORDER BY list_position(['strain', 'metocean', 'scada'], kind), subject, month

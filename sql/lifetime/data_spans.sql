-- Each turbine's spells of SCADA or strain, which end at a gap of more than $gap_days days.
-- `records` counts, on each day, the time from the first record to the last.
WITH days AS (
    SELECT turbine, epoch_ms(min(time)) // 600000 AS first_slot, epoch_ms(max(time)) // 600000 AS last_slot,
        last_slot - first_slot + 1 AS records
    FROM (SELECT turbine, time FROM scada UNION ALL SELECT turbine, time FROM damage)
    GROUP BY turbine, epoch_us(time) // 86400000000
), gaps AS (
    SELECT *, coalesce(first_slot - lag(last_slot) OVER in_time > 144 * $gap_days, true) AS is_new
    FROM days
    WINDOW in_time AS (PARTITION BY turbine ORDER BY first_slot)
), spells AS (
    SELECT *, count(*) FILTER (is_new) OVER (PARTITION BY turbine ORDER BY first_slot) AS spell
    FROM gaps
)
SELECT turbine, min(first_slot) AS first_slot, max(last_slot) AS last_slot,
    sum(records)::BIGINT AS records
FROM spells
GROUP BY turbine, spell
ORDER BY turbine, first_slot

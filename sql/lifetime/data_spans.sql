-- Each turbine's spells of SCADA or strain, which end at a gap of more than $gap_days days.
-- `records` counts, on each day, the time from the first record to the last.
WITH days AS (
    SELECT turbine, min(first_slot) AS first_slot, max(last_slot) AS last_slot,
        max(last_slot) - min(first_slot) + 1 AS records
    FROM record_days
    GROUP BY turbine, record_days.first_slot // 144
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

-- Damage used by the end of each month. A surrogate has no months, only the present sum.
WITH life AS (
    SELECT as_of, consumed_damage FROM lifetime
    WHERE governing AND turbine = $turbine AND section = $section AND basis = $basis
)
SELECT month + INTERVAL 1 MONTH AS time, cumulative_damage
FROM damage_history, life
WHERE turbine = $turbine AND section = $section AND basis = $basis
    AND month + INTERVAL 1 MONTH < as_of
UNION ALL
SELECT as_of, consumed_damage FROM life
ORDER BY time

-- One row a signal of a section: its usable records in time order, and its low-frequency factor.
WITH series AS (
    SELECT
        signal,
        list(epoch_ms(time) // 600000 ORDER BY time) FILTER (damage IS NOT NULL) AS slots,
        list(damage ORDER BY time) FILTER (damage IS NOT NULL) AS damages
    FROM damage
    WHERE turbine = $turbine AND section = $section
    GROUP BY signal
)
SELECT series.*, coalesce(slow.factor, 1) AS factor, slow.note
FROM series
LEFT JOIN low_frequency AS slow
    ON slow.turbine = $turbine AND slow.section = $section AND slow.signal = series.signal
ORDER BY series.signal

-- The records of each day, usable or not: of each turbine's SCADA, and of each signal's damage.
SELECT turbine, section, signal, epoch_ms(min(time)) // 600000 AS first_slot,
    epoch_ms(max(time)) // 600000 AS last_slot, count(*) AS records
FROM (SELECT turbine, time FROM scada UNION ALL BY NAME SELECT turbine, section, signal, time FROM damage)
GROUP BY turbine, section, signal, epoch_us(time) // 86400000000

-- The records behind each measured life. Unlike the calendar, this covers ready-made cycles too.
SELECT turbine, section, records, records / 144 AS days, campaign, consumed_measured_share,
    filled_probability
FROM lifetime
WHERE governing AND basis = 'measured'
ORDER BY turbine, section

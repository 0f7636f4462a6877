-- The wind rose, slowest class first.
FROM wind_rose ORDER BY wind_speed_low_ms, direction_deg

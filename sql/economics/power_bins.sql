-- Each turbine's records with power, by wind bin; the bin is null where the wind is unknown.
-- Sums are decimal, so that they are the same in any order of summation.
WITH records AS (
    SELECT
        turbine,
        time,
        floor(wind_speed_ms / $bin_ms) * $bin_ms AS wind_low_ms,
        TRY_CAST(wind_speed_ms AS DECIMAL(18, 4)) AS wind_ms,
        TRY_CAST(power_kw AS DECIMAL(18, 4)) AS power_kw,
        coalesce(state = 'operating', power_kw > 0) AS operating
    FROM scada
    WHERE power_kw IS NOT NULL
)
SELECT
    turbine,
    wind_low_ms,
    count(*) AS records,
    bit_or(1 << (month(time) - 1)) AS calendar_months,
    sum(power_kw)::DOUBLE / count(*) AS mean_power_kw,
    count(*) FILTER (operating) AS operating_records,
    (sum(wind_ms) FILTER (operating))::DOUBLE / nullif(operating_records, 0) AS curve_wind_ms,
    (sum(power_kw) FILTER (operating))::DOUBLE / nullif(operating_records, 0) AS curve_power_kw
FROM records
GROUP BY turbine, wind_low_ms
ORDER BY turbine, wind_low_ms

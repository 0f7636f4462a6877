-- Measured damage by state and wind. Other conditions are averaged with their probabilities.
SELECT
    state,
    (wind_speed_low_ms + wind_speed_high_ms) / 2 AS wind_speed_ms,
    sum(count)::BIGINT AS records,
    sum(probability) AS long_term_probability,
    CASE WHEN long_term_probability > 0
        THEN weighted_avg(mean, probability) ELSE weighted_avg(mean, count)
    END AS mean_damage
FROM damage_bins
WHERE turbine = $turbine AND section = $section AND signal = $signal
GROUP BY state, wind_speed_ms
HAVING records > 0 OR long_term_probability > 0
ORDER BY list_position(['operating', 'idling', 'transient'], state), wind_speed_ms

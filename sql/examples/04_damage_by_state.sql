-- How much of the damage is done while idling, and is standing still worse than producing?
SELECT
    turbine,
    section,
    b.state,
    round(sum(b.probability), 4) AS share_of_time,
    round(sum(b.probability * b.mean) / sum(sum(b.probability * b.mean)) OVER place, 4)
        AS share_of_damage,
    52596 * weighted_avg(b.mean, b.probability) AS damage_per_year_in_state
FROM damage_bins AS b
JOIN lifetime AS l USING (turbine, section, signal)
WHERE l.governing AND l.basis = 'measured' AND b.probability > 0
GROUP BY turbine, section, b.state
WINDOW place AS (PARTITION BY turbine, section)
ORDER BY turbine, section, share_of_damage DESC

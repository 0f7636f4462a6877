-- How much fatigue damage did each year cost, and how much of it was measured?
SELECT
    turbine,
    section,
    basis,
    year(month) AS year,
    sum(measured_damage + binned_damage + long_term_damage) AS damage,
    round(sum(measured_damage) / nullif(damage, 0), 3) AS share_measured,
    round(sum(binned_damage) / nullif(damage, 0), 3) AS share_from_scada
FROM damage_history
GROUP BY turbine, section, basis, year
ORDER BY year DESC, turbine, section, basis

-- The simulated fore-aft DELs of a section's surrogates, beside their held-out predictions.
SELECT model, elevation_m, state, wind_speed_ms, simulated_del_mnm, predicted_del_mnm
FROM surrogate_validation
WHERE signal = 'fore_aft' AND (model, elevation_m, state) IN (
    SELECT (m.model, m.elevation_m, m.state)
    FROM surrogate_use AS u
    JOIN surrogate_models AS m USING (model, state, version)
    WHERE u.turbine = $turbine AND u.section = $section AND m.current
)
ORDER BY state DESC, wind_speed_ms, simulated_del_mnm

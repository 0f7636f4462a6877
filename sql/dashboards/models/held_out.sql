-- The simulated fore-aft DELs of the surrogates in use, beside their held-out predictions.
SELECT
    format('{} at {:g} m', model, elevation_m) AS surrogate,
    state,
    wind_speed_ms,
    simulated_del_mnm,
    predicted_del_mnm
FROM surrogate_validation
WHERE signal = 'fore_aft'
ORDER BY model, elevation_m, state DESC, wind_speed_ms, simulated_del_mnm

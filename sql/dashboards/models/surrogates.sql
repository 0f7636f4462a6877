-- The surrogates and their held-out errors.
FROM surrogate_models ORDER BY model, elevation_m, state DESC, latest DESC

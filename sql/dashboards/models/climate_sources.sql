-- What each variable of the climate rests on.
FROM climate_sources ORDER BY variable DESC

-- Which methods this site's results rest on.
SELECT
    EXISTS (FROM strain_records) AS strain,
    EXISTS (FROM lifetime WHERE life_years IS NOT NULL) AS lifetime,
    EXISTS (FROM lifetime WHERE basis = 'measured') AS measured,
    EXISTS (FROM lifetime WHERE basis = 'fleet_leader') AS fleet_leader,
    EXISTS (FROM lifetime WHERE basis = 'surrogate') AS surrogate,
    EXISTS (FROM climate_parameters) AS climate,
    EXISTS (FROM reliability) AS reliability,
    EXISTS (FROM losses) AS losses

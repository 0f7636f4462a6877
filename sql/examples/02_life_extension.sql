-- Which turbines have the fatigue life to run ten years beyond their design life?
-- This is the design check alone. The reliability target may be missed sooner: see the last column.
WITH margins AS (
    SELECT
        f.turbine,
        f.campaign,
        f.date_below_target,
        f.design_life_years - epoch(f.as_of - l.service_start) / (365.25 * 86400) AS to_go_years,
        f.remaining_years - to_go_years AS extension_years,
        f.remaining_years_low - to_go_years AS extension_years_low
    FROM fleet_summary AS f
    LEFT JOIN lifetime AS l
        ON l.governing AND (l.turbine, l.section, l.basis) = (f.turbine, f.section, f.basis)
)
SELECT
    turbine,
    CASE
        WHEN extension_years IS NULL THEN 'unknown'
        WHEN extension_years < 10 THEN 'no'
        WHEN extension_years_low >= 10 AND coalesce(campaign, 'adequate') = 'adequate' THEN 'yes'
        ELSE 'not shown with confidence'
    END AS ten_more_years,
    round(extension_years, 1) AS extension_years,
    round(extension_years_low, 1) AS extension_years_low,
    date_below_target
FROM margins
ORDER BY margins.extension_years NULLS LAST, turbine

-- What needs attention, the gravest first, with the turbines concerned.
WITH lives AS (
    SELECT f.*, f.design_life_years - epoch(l.as_of - l.service_start) / (365.25 * 86400)
        AS design_remaining_years
    FROM fleet_summary AS f
    LEFT JOIN lifetime AS l
        ON l.governing AND (l.turbine, l.section, l.basis) = (f.turbine, f.section, f.basis)
), reliabilities AS (
    SELECT * FROM reliability_summary JOIN turbines USING (turbine)
), reasons (priority, turbine, reason, page) AS (
    SELECT 1, turbine, 'The fatigue life is spent', 'Turbine'
    FROM lives WHERE remaining_years <= 0
    UNION
    SELECT 2, turbine, 'The annual reliability is below its target now', 'Risk'
    FROM reliabilities WHERE current_annual_beta < target_annual_beta
    UNION
    SELECT 3, turbine, 'The fatigue life ends before the design life', 'Turbine'
    FROM lives
    WHERE coalesce(
        remaining_years > 0 AND remaining_years < design_remaining_years,
        life_years < design_life_years
    )
    UNION
    SELECT 4, turbine, 'The natural frequency has moved', 'Turbine'
    FROM quality_findings WHERE rule = 'frequency_drift'
    UNION
    SELECT 5, turbine, 'The annual reliability falls below its target within the design life', 'Risk'
    FROM reliabilities
    WHERE coalesce(current_annual_beta >= target_annual_beta, true)
        AND year_below_target <= design_life_years
    UNION
    SELECT 6, turbine, 'The life''s interval reaches below the design life, or below zero', 'Turbine'
    FROM lives
    WHERE remaining_years_low < greatest(design_remaining_years, 0)
        AND remaining_years >= greatest(design_remaining_years, 0)
    UNION
    SELECT 7, turbine, 'No fatigue life is known', 'Turbine'
    FROM lives WHERE life_years IS NULL
    UNION
    SELECT 8, turbine, 'The measurements give no honest interval', 'Confidence'
    FROM lives WHERE campaign <> 'adequate'
    UNION
    SELECT 9, turbine, 'No date of commissioning: damage before the first data is not counted',
        'Assumptions'
    FROM lives JOIN turbines USING (turbine)
    WHERE commissioned IS NULL AND remaining_years IS NOT NULL
    UNION
    SELECT 10, turbine, 'There are errors in the inputs, such as unreadable files', 'Data quality'
    FROM quality_findings WHERE severity = 'error'
)
SELECT
    reason,
    list(turbine ORDER BY remaining_years NULLS LAST, turbine) FILTER (turbine IS NOT NULL)
        AS turbines,
    page
FROM reasons
LEFT JOIN lives USING (turbine)
GROUP BY priority, reason, page
ORDER BY priority

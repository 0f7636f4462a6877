-- Where on each pile should we inspect, and by when does its reliability miss the target?
SELECT
    turbine,
    section,
    heading_deg,
    heading_deg + 180 AS opposite_heading_deg,
    date_below_target,
    round(current_annual_beta, 2) AS current_annual_beta,
    target_annual_beta,
    basis
FROM reliability_summary
ORDER BY date_below_target NULLS LAST, turbine

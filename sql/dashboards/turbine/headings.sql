-- Annual damage at each fixed heading of a section.
SELECT heading_deg, annual_damage, annual_damage_low, annual_damage_high
FROM lifetime
WHERE turbine = $turbine AND section = $section AND basis = $basis
    AND NOT calibrated AND heading_deg IS NOT NULL AND annual_damage IS NOT NULL
ORDER BY heading_deg

-- A turbine's damage, loss and revenue in each climate scenario, today first.
SELECT scenario, scale_factor, shape_factor, damage_ratio, loss_ratio, revenue_ratio, note
FROM losses
WHERE turbine = $turbine
ORDER BY scenario <> 'today', scale_factor, shape_factor, scenario

-- The fleet's loss and revenue in each climate scenario, today first.
FROM fleet_losses ORDER BY scenario <> 'today', scale_factor, shape_factor, scenario

-- If the wind grows weaker or stronger, what happens to the fleet's revenue and expected loss?
SELECT
    scenario,
    currency,
    round(annual_revenue) AS annual_revenue,
    round(expected_annual_loss) AS expected_annual_loss,
    round(100 * (revenue_ratio - 1), 1) AS revenue_change_percent,
    round(100 * (loss_ratio - 1), 1) AS loss_change_percent
FROM fleet_losses
WHERE shape_factor = 1
ORDER BY scale_factor, scenario

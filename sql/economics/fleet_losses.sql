-- The turbines' rows summed by scenario. A sum is null unless every turbine has its term.
CREATE TEMP MACRO whole_sum(amount, turbine) AS
    CASE WHEN count(amount) = count(*) THEN sum(amount ORDER BY turbine) END;

WITH sums AS (
    SELECT
        scenario,
        scale_factor,
        shape_factor,
        currency,
        count(*) AS turbines,
        count(*) FILTER (includes_structure) AS turbines_with_structure,
        whole_sum(expected_annual_loss, turbine) AS expected_annual_loss,
        whole_sum(annual_revenue, turbine) AS annual_revenue,
        whole_sum(equipment_loss, turbine) AS equipment_loss,
        whole_sum(structural_loss, turbine) AS structural_loss,
        whole_sum(lost_revenue, turbine) AS lost_revenue
    FROM losses
    GROUP BY scenario, scale_factor, shape_factor, currency
)
SELECT
    sums.*,
    sums.annual_revenue / nullif(today.annual_revenue, 0) AS revenue_ratio,
    sums.expected_annual_loss / nullif(today.expected_annual_loss, 0) AS loss_ratio
FROM sums, sums AS today
WHERE today.scenario = $today

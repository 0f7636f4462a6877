-- Each period's damage, as predicted from the others.
SELECT period_start, records, measured_damage, predicted_damage, ratio
FROM campaign_backtest
WHERE turbine = $turbine AND section = $section AND ratio > 0
ORDER BY period_start

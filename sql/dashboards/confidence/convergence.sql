-- The width of the mean damage's interval as the campaign grows.
SELECT method, months, records, estimate, ci_low, ci_high, relative_width
FROM campaign_convergence
WHERE turbine = $turbine AND section = $section AND statistic = 'mean'
    AND relative_width IS NOT NULL
ORDER BY list_position(['boot_whole', 'block', 'lifetime'], method), months

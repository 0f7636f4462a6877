-- The four bootstraps of one signal.
SELECT method, statistic, estimate, ci_low, ci_high,
    (ci_high - ci_low) / nullif(estimate, 0) AS relative_width, note
FROM damage_estimates
WHERE turbine = $turbine AND section = $section AND signal = $signal
ORDER BY statistic, list_position(['nobin', 'boot_whole', 'boot_bin', 'block'], method)

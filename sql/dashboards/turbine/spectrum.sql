-- Cycles a year, at the campaign's own rate, that reach each class of stress range.
SELECT
    signal,
    range_mpa,
    cycles,
    sum(cycles) OVER (PARTITION BY signal ORDER BY range_class DESC) * 52596 / records
        AS exceeding_cycles_per_year
FROM cycle_spectra
WHERE turbine = $turbine AND section = $section AND cycles > 0
    AND signal IN ($signal, 'fore_aft', 'side_side')
ORDER BY signal <> $signal, signal, range_class

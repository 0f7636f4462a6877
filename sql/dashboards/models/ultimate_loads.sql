-- The distribution of the 10-minute maxima.
FROM ultimate_loads ORDER BY model, quantity

-- The variables and bins that have probability boxes, wind first.
SELECT DISTINCT variable, given, bin_low, bin_high
FROM probability_boxes
ORDER BY given NULLS FIRST, variable, bin_low

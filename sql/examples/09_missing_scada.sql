-- For which turbines and months should we ask for the SCADA again?
SELECT turbine, month, round(completeness, 3) AS completeness, round(longest_gap_h) AS longest_gap_h
FROM coverage
WHERE kind = 'scada' AND channel = 'any' AND coverage.completeness < 0.9
ORDER BY coverage.completeness, turbine, month

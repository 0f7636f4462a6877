-- Damage and cumulative reliability, year by year, of every place in each section's governing case.
SELECT
    turbine,
    section,
    signal,
    cells.heading_deg,
    cells.basis,
    list(cells.damage ORDER BY cells.year) AS damage,
    list(cells.beta ORDER BY cells.year) AS beta
FROM reliability AS cells
SEMI JOIN (FROM reliability_cases WHERE governing) AS cases USING (turbine, section, model_case)
GROUP BY ALL
ORDER BY turbine, section, signal

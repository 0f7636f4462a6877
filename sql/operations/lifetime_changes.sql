-- The governing lives that differ from their last published values.
WITH before AS (
    SELECT * FROM lifetime_history
    QUALIFY row_number() OVER (
        PARTITION BY turbine, section, basis, calibrated ORDER BY started DESC
    ) = 1
)
SELECT turbine, section, basis, calibrated, signal,
       life_years, life_years_low, life_years_high, consumed_damage, remaining_years
FROM lifetime
WHERE governing
EXCEPT
SELECT turbine, section, basis, calibrated, signal,
       life_years, life_years_low, life_years_high, consumed_damage, remaining_years
FROM before

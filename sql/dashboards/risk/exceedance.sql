-- The loss exceedance curves of a turbine, or with null of the fleet.
SELECT covers, currency, loss, exceedance_probability
FROM loss_exceedance
WHERE turbine IS NOT DISTINCT FROM $turbine
ORDER BY covers, loss

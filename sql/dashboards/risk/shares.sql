-- Each component's part of the fleet's expected loss.
SELECT component, currency, expected_failures, expected_annual_loss, share
FROM loss_shares
WHERE scope = 'fleet'
ORDER BY expected_annual_loss DESC NULLS LAST, component

-- Each fleet leader, as predicted from the others.
FROM leader_validation ORDER BY turbine, section

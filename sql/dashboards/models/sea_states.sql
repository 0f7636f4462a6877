-- The scatter diagram of Hs and Tp.
FROM scatter_diagram ORDER BY hs_low_m, tp_low_s

-- The quantiles of one variable and bin under each uncertainty model.
SELECT uncertainty_model, variable, probability, quantile_low, quantile_high
FROM probability_boxes
WHERE variable = $variable AND bin_low = $bin_low
ORDER BY list_position(['Emp', 'Theo', 'EmpInt', 'ParamInt', 'DistrInt'], uncertainty_model),
    probability

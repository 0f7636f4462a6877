-- The lifetime DELs of every section, under each uncertainty model.
FROM lifetime_del
ORDER BY turbine, section,
    list_position(['Emp', 'Theo', 'EmpInt', 'ParamInt', 'DistrInt'], uncertainty_model)

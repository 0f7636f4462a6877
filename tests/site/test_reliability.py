import pytest

from mudline.errors import SiteError


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('availability = { distribution = "beta", mean = 0.94, std = 0.4 }', "std below 0.2375"),
        ("availability = 94", "between 0 and 1"),
        ('miner_sum = { distribution = "lognormal", mean = -1, std = 0.3 }', "mean above 0"),
        ('miner_sum = { distribution = "lognormal", mean = 1, log_std = 0.3 }', "takes mean and"),
        ('miner_sum = { distribution = "lognormal", mean = 1, std = -0.3 }', "std"),
        ('miner_sum = { distribution = "normal", mean = 1, std = 0.3 }', "stay above 0"),
        ('wave_load = { distribution = "uniform", lower = 2, upper = 1 }', "below upper"),
        ("stress_model = 0", "stay above 0"),
        ("log_k1 = 1.46e12", "log10 K"),
        ("m1 = 4", "needs its log_k1"),
    ],
)
def test_impossible_variables_are_refused(make_site, line, said):
    with pytest.raises(SiteError, match=said):
        make_site(f'[site]\nname = "x"\n[reliability.variables]\n{line}')

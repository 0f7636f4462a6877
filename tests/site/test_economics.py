import pytest

from mudline.errors import SiteError


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('components = [{ name = "x", cost = -1, rate_per_year = 0.1 }]', "cost"),
        ('components = [{ name = "x", cost = 1, rate_per_year = -0.1 }]', "rate_per_year"),
        ('components = [{ name = "structure", cost = 1, rate_per_year = 1 }]', "is taken"),
        ("structure_cost = -5", "structure_cost"),
        ("hours_per_year = 9000", "hours_per_year"),
        ('currency = "GBP"', "set currency_per_eur"),
        ("currency_per_eur = 0.85", "name the currency"),
        ('scenarios = [{ name = "today", scale_factor = 1.1 }]', "is taken"),
        ('scenarios = [{ name = "x", scale_factor = 14 }]', "scale_factor"),
    ],
)
def test_impossible_economics_are_refused(make_site, line, said):
    with pytest.raises(SiteError, match=said):
        make_site(f'[site]\nname = "x"\n[economics]\n{line}')

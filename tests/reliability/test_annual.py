import numpy as np
import pytest
from scipy import stats

from mudline.reliability.annual import annual_beta, beta_at_damage, year_at_beta

YEARS = np.arange(1.0, 61)


@pytest.mark.parametrize("rate", [1e-200, 1e-18, 1e-4, 0.3, 5.0])
def test_a_constant_hazard_gives_the_same_annual_index_in_every_year(rate):
    def index(exposure):
        by_failure, by_survival = stats.norm.isf(-np.expm1(-exposure)), np.exp(-exposure)
        return np.where(exposure < 0.5, by_failure, stats.norm.ppf(by_survival))

    assert annual_beta(index(rate * YEARS)) == pytest.approx(float(index(rate)), rel=1e-9)


def test_indices_survive_where_probabilities_underflow():
    assert annual_beta(np.array([60.0, 55.0])) == pytest.approx([60, 55])


def test_an_unknown_or_rising_year_gives_nan():
    annual = annual_beta(np.array([5.0, np.nan, 4.0, 3.5, 3.6]))
    assert np.isnan(annual).tolist() == [False, True, True, False, True]


def test_a_lognormal_life_is_interpolated_and_extrapolated_exactly():
    beta = (4 - np.log(YEARS)) / 0.5
    assert year_at_beta(beta, (4 - np.log(17.3)) / 0.5) == pytest.approx(17.3)
    wanted = np.array([0.005, 0.255, 0.9])
    assert beta_at_damage(YEARS / 100, beta, wanted) == pytest.approx(
        (4 - np.log(100 * wanted)) * 2
    )

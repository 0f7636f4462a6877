import numpy as np
import pytest
from scipy.optimize import approx_fprime

from mudline.surrogates.kriging import deviance


@pytest.mark.parametrize("kernel", ["matern52", "squared_exponential"])
def test_gradient_of_the_deviance_equals_finite_differences(kernel):
    rng = np.random.default_rng(0)
    points, values = rng.normal(size=(150, 3)), rng.normal(size=(150, 2))
    data = (kernel, points, np.column_stack([np.ones(150), points]), values + points[:, :2] ** 2)
    at = np.log([0.7, 2.0, 5.0, 0.2])
    numerical = approx_fprime(at, lambda x: deviance(x, *data)[0], 1e-6)
    assert deviance(at, *data)[1] == pytest.approx(numerical, abs=1e-5)

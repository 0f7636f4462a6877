import numpy as np
import pytest
from scipy import integrate, stats

from mudline.surrogates import LejaInterpolant, PolynomialSpace, leja_nodes

WIND = stats.weibull_min(2, scale=10)
WORKING_WINDS = PolynomialSpace([(3, 25)])
SQUARE = PolynomialSpace([(-4, 4), (-4, 4)])
NORMAL = stats.multivariate_normal([0, 0]).pdf


def power(wind):
    return np.minimum((wind - 3) / 7, 1) ** 3


def mean_and_std(function):
    winds = np.linspace(3, 25, 22_001)
    first, second = (
        integrate.simpson(function(winds) ** n * WIND.pdf(winds), winds) for n in (1, 2)
    )
    return first, np.sqrt(second - first**2)


def test_exact_moments_of_the_power_example():
    assert mean_and_std(power) == pytest.approx((0.506498, 0.433676), abs=1e-6)


@pytest.mark.parametrize(("tempering", "std"), [(0, 0.4324), (1 / 3, 0.4327)])
def test_power_example_of_van_den_bos(tempering, std):
    nodes = leja_nodes(WORKING_WINDS, WIND.pdf, 25, tempering)
    polynomial = LejaInterpolant(WORKING_WINDS, nodes, power(nodes[:, 0]))
    assert mean_and_std(polynomial) == pytest.approx((0.5069, std), abs=1e-4)


def test_each_node_maximises_the_weighted_product_of_distances():
    nodes = leja_nodes(WORKING_WINDS, WIND.pdf, 12, tempering=0.1)[:, 0]
    grid = np.linspace(3, 25, 2201)
    for count, node in enumerate(nodes):
        objective = (WIND.pdf(grid) + 0.1) * np.abs(grid[:, None] - nodes[:count]).prod(axis=1)
        assert node == pytest.approx(grid[objective.argmax()], abs=0.01)


def test_nodes_are_nested_and_tempering_spreads_them():
    nodes = leja_nodes(SQUARE, NORMAL, 21)
    assert np.array_equal(leja_nodes(SQUARE, NORMAL, 10), nodes[:10])
    assert np.abs(leja_nodes(SQUARE, NORMAL, 21, tempering=1)).mean() > 1.3 * np.abs(nodes).mean()


def test_ten_nodes_reproduce_any_cubic_in_two_inputs():
    def cubic(x):
        return 1 + x[:, 0] * x[:, 1] ** 2 - 2 * x[:, 0] ** 3 + x[:, 1]

    nodes, points = leja_nodes(SQUARE, NORMAL, 20), np.random.default_rng(0).normal(size=(50, 2))
    assert LejaInterpolant(SQUARE, nodes[:10], cubic(nodes[:10]))(points) == pytest.approx(
        cubic(points)
    )
    assert LejaInterpolant(SQUARE, nodes, cubic(nodes)).convergence(points) < 1e-10


@pytest.mark.parametrize("count", [6, 10, 14])
def test_convergence_estimate_bounds_the_error_of_a_smooth_function(count):
    nodes, winds = leja_nodes(WORKING_WINDS, WIND.pdf, count), np.linspace(3, 25, 100)
    whole, half = (
        LejaInterpolant(WORKING_WINDS, some, np.sin(some[:, 0] / 4))
        for some in (nodes, nodes[: count // 2])
    )
    error, half_error = (
        np.sqrt(np.mean((p(winds) - np.sin(winds / 4)) ** 2)) for p in (whole, half)
    )
    assert error < whole.convergence(winds) == pytest.approx(half_error, rel=0.1)


def test_a_costly_input_gets_fewer_degrees():
    exponents = PolynomialSpace([(0, 1), (0, 1)], degree_costs=(1, 3)).exponents(5)
    assert sorted(map(tuple, exponents)) == [(0, 0), (0, 1), (1, 0), (2, 0), (3, 0)]


def test_a_density_of_zero_is_refused():
    with pytest.raises(ValueError, match="positive on part"):
        leja_nodes(WORKING_WINDS, np.zeros_like, 5)

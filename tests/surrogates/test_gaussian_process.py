import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct, Matern, WhiteKernel
from sklearn.utils.estimator_checks import parametrize_with_checks

from mudline.surrogates import GaussianProcess

KERNELS = ["matern52", "squared_exponential"]


def smooth(x):
    return np.sin(4 * x[:, 0]) + x[:, 1] ** 2


def noisy_sample(count, noise=0.05):
    rng = np.random.default_rng(0)
    inputs = rng.random((count, 3))
    return inputs, smooth(inputs) + rng.normal(0, noise, count)


@parametrize_with_checks([GaussianProcess()])
def test_scikit_learn_estimator_checks(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # else the array API check skips itself
    check(estimator)


@pytest.mark.parametrize("kernel", KERNELS)
def test_predictions_equal_scikit_learns_with_a_vague_prior_on_the_trend(kernel):
    inputs, values = noisy_sample(60)
    fresh = np.random.default_rng(1).uniform(-0.3, 1.3, (20, 3))
    scales, ratio = [1.0, 2.0, 4.0], 0.01
    ours = GaussianProcess(kernel, length_scales=scales, noise_ratio=ratio).fit(inputs, values)
    vague = 1e6
    trend = {"matern52": ConstantKernel(vague), "squared_exponential": vague * DotProduct(1.0)}
    shape = {"matern52": Matern(scales, nu=2.5), "squared_exponential": RBF(scales)}
    peer = GaussianProcessRegressor(trend[kernel] + shape[kernel], alpha=ratio, optimizer=None)
    centre, spread = inputs.mean(axis=0), inputs.std(axis=0)
    peer.fit((inputs - centre) / spread, values)
    mean, covariance = peer.predict((fresh - centre) / spread, return_cov=True)
    covariance *= ours.noise_std_**2 / ratio

    predicted, std = ours.predict(fresh, return_std=True)

    assert predicted == pytest.approx(mean, abs=1e-4)
    assert std == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert ours.sum_std(fresh, np.ones(20)) == pytest.approx(np.sqrt(covariance.sum()), rel=1e-3)


@pytest.mark.parametrize("kernel", KERNELS)
def test_closed_form_leave_one_out_equals_refitting(kernel):
    inputs, values = noisy_sample(30)
    whole = GaussianProcess(kernel).fit(inputs, values)
    for left_out in (0, 11, 29):
        kept = np.arange(30) != left_out
        scales = whole.length_scales_ * inputs.std(axis=0) / inputs[kept].std(axis=0)
        rest = GaussianProcess(kernel, length_scales=scales, noise_ratio=whole.noise_ratio_)
        predicted = rest.fit(inputs[kept], values[kept]).predict(inputs[~kept])[0]
        assert whole.loo_residuals_[left_out] == pytest.approx(values[left_out] - predicted, 1e-5)


@pytest.mark.parametrize("kernel", KERNELS)
def test_finds_the_noise_and_the_input_that_does_not_matter(kernel):
    model = GaussianProcess(kernel).fit(*noisy_sample(200))
    assert model.noise_std_ == pytest.approx(0.05, rel=0.15)
    assert model.length_scales_[2] > 10 * model.length_scales_[0]
    assert np.std(model.loo_residuals_ / model.loo_std_) == pytest.approx(1, abs=0.1)


def test_is_as_accurate_as_scikit_learn():
    inputs, values = noisy_sample(100)
    fresh = np.random.default_rng(1).random((500, 3))
    kernel = ConstantKernel() * Matern(np.ones(3), (1e-2, 1e9), nu=2.5) + WhiteKernel(0.01)
    models = GaussianProcess(), GaussianProcessRegressor(kernel, normalize_y=True)
    ours, peer = (np.std(m.fit(inputs, values).predict(fresh) - smooth(fresh)) for m in models)
    assert ours < 1.05 * peer


def test_units_of_inputs_and_values_do_not_matter():
    inputs, values = noisy_sample(50)
    units = np.array([1e-6, 1.0, 1e7])
    plain = GaussianProcess().fit(inputs, values).predict(inputs)
    scaled = GaussianProcess().fit(inputs * units + units, values * 1e-12)
    assert scaled.predict(inputs * units + units) * 1e12 == pytest.approx(plain, abs=1e-4)


@pytest.mark.parametrize("kernel", KERNELS)
def test_constant_and_repeated_columns_and_rows_are_harmless(kernel):
    line = np.tile(np.linspace(0, 1, 15), 2)
    inputs = np.column_stack([line, 2 * line, np.full(30, 0.1)])
    model = GaussianProcess(kernel).fit(inputs, np.column_stack([line**2, np.full(30, 7.0)]))
    assert model.predict([[0.5, 1.0, 0.1]])[0] == pytest.approx([0.25, 7.0], abs=1e-3)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"kernel": "cubic"}, "kernel is 'cubic'"),
        ({"trend": "square"}, "trend is 'square'"),
        ({"noise_ratio": 0.1}, "together"),
        ({"noise_ratio": 0.0, "length_scales": 1.0}, "positive"),
    ],
)
def test_wrong_parameters_are_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        GaussianProcess(**parameters).fit(*noisy_sample(10))

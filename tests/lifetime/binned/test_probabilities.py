import numpy as np
import pytest
from scipy import stats

from mudline.errors import SiteError
from mudline.lifetime.binned.bins import decode, encode
from mudline.lifetime.binned.campaign import Conditions
from mudline.lifetime.binned.probabilities import frequencies, long_term_probabilities
from mudline.site.lifetime import LifetimeSettings

BINS = ("state", "wind_speed")
WEIBULL = {"scale_ms": 10, "shape": 2}


def long_term(metocean=(), **settings):
    """Idling in the calm bin, and a quarter of the time in the other two."""
    states = np.array([1, 1, 0, 0, 0, 1, 0, 0, 0, 1])
    winds = np.array([0, 0, 1, 1, 1, 1, 2, 2, 2, 2])
    observed = frequencies(encode("state", states) | encode("wind_speed", winds), "scada")
    codes = encode("wind_speed", np.array(metocean, int))
    records = Conditions(np.arange(len(codes)), codes, np.full(len(codes), np.nan))
    return long_term_probabilities(observed, BINS, LifetimeSettings(**settings), records)


def marginal(probabilities, dimension):
    return np.bincount(decode(probabilities.codes, dimension), probabilities.values)


def test_a_design_weibull_sets_the_wind_and_keeps_the_states_given_wind():
    result = long_term(weibull=WEIBULL)
    expected = np.diff(stats.weibull_min(2, scale=10).cdf(np.arange(0, 22, 2)))
    assert marginal(result, "wind_speed")[:10] == pytest.approx(expected)
    assert marginal(result, "state")[0] == pytest.approx(0.75 * (1 - expected[0]))
    assert result.values.sum() == pytest.approx(1)


def test_the_site_file_or_metocean_data_set_the_wind():
    stated = long_term(wind_speed_probabilities=[0.25, 0, 0.75])
    observed = long_term(probabilities="metocean", metocean=[0, 2, 2, 2, -1])
    for result in (stated, observed):
        assert marginal(result, "wind_speed") == pytest.approx([0.25, 0, 0.75])


def test_metocean_data_without_wind_falls_back_and_says_so():
    result = long_term(probabilities="metocean", metocean=[-1])
    assert (result.source, result.caveats[0].rule) == ("scada", "probabilities_unused")


def test_states_and_a_design_wind_are_both_met():
    result = long_term(weibull=WEIBULL, state_probabilities={"operating": 0.9, "idling": 0.1})
    assert marginal(result, "state") == pytest.approx([0.9, 0.1])
    assert marginal(result, "wind_speed")[0] == pytest.approx(1 - np.exp(-0.04))
    assert not result.caveats


def test_states_that_the_wind_cannot_give_are_reported():
    result = long_term(weibull=WEIBULL, state_probabilities={"operating": 0.99, "idling": 0.01})
    assert [caveat.rule for caveat in result.caveats] == ["probabilities_conflict"]
    assert result.remarks == result.caveats  # The name in release 0.1.0.


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("state_probabilities = { operating = 0.8, idling = 0.1 }", "sum to 0.9"),
        ("wind_speed_probabilities = [0.5, 0.6]", "sum to 1.1"),
        ("bins = ['wind_speed']\nstate_probabilities = { operating = 1 }", "bins by state"),
        ("probabilities = 'weibull'", "needs `weibull`"),
        ("probabilities = 'metocean'", "no metocean source"),
        ("probabilities = 'scada'\nweibull = { scale_ms = 9, shape = 2 }", "unused"),
    ],
)
def test_probabilities_that_cannot_be_used_are_refused(gauged, keys, message):
    with pytest.raises(SiteError, match=message):
        gauged.site(keys)

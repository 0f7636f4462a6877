import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import circmean

from mudline.directions import circular_mean, circular_mean_expr, difference, wrap, wrap_expr


def by_polars(degrees):
    frame = pl.DataFrame({"d": pl.Series(degrees, dtype=pl.Float64, strict=False).fill_nan(None)})
    return frame.select(circular_mean_expr(pl.col("d"))).item()


@pytest.mark.parametrize("mean", [circular_mean, by_polars])
@pytest.mark.parametrize(
    ("degrees", "expected"),
    [([358, 2], 0), ([80, 260], None), ([360], 0), ([], None), ([10.0, np.nan, 30.0], 20)],
)
def test_known_means(mean, degrees, expected):
    assert mean(degrees) == expected


def test_weights_count_as_repeats():
    assert circular_mean([350, 20], [3, 1]) == pytest.approx(circmean([350] * 3 + [20], high=360))


@given(st.floats(0, 360), st.lists(st.floats(-80, 80), min_size=1, max_size=8))
def test_means_agree_with_scipy(centre, offsets):
    degrees = [centre + offset for offset in offsets]
    for mean in (circular_mean(degrees), by_polars(degrees)):
        assert 0 <= mean < 360
        assert difference(mean, circmean(degrees, high=360)) == pytest.approx(0, abs=1e-6)


def test_wrapping_never_gives_360():
    degrees, expected = [-1e-20, 360.0, -90.0, 725.0], [0, 0, 270, 5]
    assert wrap(degrees).tolist() == expected
    assert pl.select(wrap_expr(pl.lit(pl.Series(degrees)))).to_series().to_list() == expected


def test_difference_takes_the_short_way():
    assert difference([2, 358], [358, 2]).tolist() == [4, -4]

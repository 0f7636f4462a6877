import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.fatigue import Ring, bending_at, heading_of, heading_signal

ANGLES = st.floats(0, 360)


@given(ANGLES, ANGLES, st.integers(3, 8), st.floats(0.9, 1), st.integers(0, 1000))
def test_known_bending_is_recovered_at_any_yaw(yaw, first, gauges, radius_ratio, seed):
    rng = np.random.default_rng(seed)
    headings = first + 360 * np.arange(gauges) / gauges + rng.uniform(-15, 15, gauges)
    axial, fore_aft, side_side = rng.normal(size=(3, 20))
    off_wind = np.radians(headings - yaw)[:, None]
    stress = axial + radius_ratio * (fore_aft * np.cos(off_wind) + side_side * np.sin(off_wind))
    found, north, east = Ring(headings, radius_ratio).fit(stress)
    assert found == pytest.approx(axial)
    assert bending_at(north, east, yaw) == pytest.approx(fore_aft)
    assert bending_at(north, east, yaw + 90) == pytest.approx(side_side)


@pytest.mark.parametrize("headings", [[0, 180], [0, 10, 20], [0, 0, 180, 180], [0.3, 2.4, 4.5]])
def test_gauges_that_cannot_see_both_axes_are_no_ring(headings):
    with pytest.raises(ValueError, match="three or more"):
        Ring(headings)


def test_opposite_headings_share_a_signal():
    assert heading_signal(195) == heading_signal(15) == "heading_015"
    assert (heading_of("heading_015"), heading_of("fore_aft")) == (15, None)

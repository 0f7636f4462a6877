import numpy as np
import pytest

from mudline.differences import forward_differences


def test_one_call_gives_the_value_and_the_jacobian():
    calls = []

    def function(points):
        calls.append(points)
        x, y = points.T
        return np.column_stack([x * y, x**2, np.sin(y)])

    value, jacobian = forward_differences(function, np.array([2.0, 0.0]), np.array([1e-7, -1e-7]))
    assert (value.tolist(), len(calls)) == ([0, 4, 0], 1)
    assert jacobian == pytest.approx(np.array([[0, 2], [4, 0], [0, 1]]), abs=1e-6)

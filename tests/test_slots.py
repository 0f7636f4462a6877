import numpy as np
import pytest

from mudline.arrays import spanned, table_sums
from mudline.slots import gaps_in, month_runs, places_in, time_of


@pytest.mark.parametrize(("known", "asked"), [(0, 5), (1, 5), (40, 3), (40, 500), (40, 0)])
def test_places_are_those_of_a_dictionary(known, asked):
    rng = np.random.default_rng(known + asked)
    known_slots = np.sort(rng.choice(100, known, replace=False)) + 1000
    slots, places = (
        rng.integers(950, 1150, asked),
        dict(zip(known_slots, range(known), strict=True)),
    )
    assert places_in(known_slots, slots).tolist() == [places.get(slot, -1) for slot in slots]


def test_even_thinning_leaves_no_gaps():
    assert gaps_in(np.array([0, 1, 2, 5, 6, 7, 30, 31])).tolist() == [2, 5]
    assert gaps_in(np.array([0, 1, 2, 5, 6, 7, 30, 31]), shortest=3, longest=23).tolist() == [5]
    assert gaps_in(np.array([0, 6, 12, 18, 30, 36])).tolist() == [3]
    assert gaps_in(np.array([7])).tolist() == []


def test_months_begin_where_the_calendar_says():
    slots = np.sort(np.random.default_rng(0).integers(2_600_000, 2_700_000, 60))
    months = [12 * (time.year - 1970) + time.month - 1 for time in map(time_of, slots)]
    expected = sorted({(month, months.index(month)) for month in months})
    assert list(zip(*month_runs(slots), strict=True)) == expected


def test_sums_from_a_table_are_those_of_its_rows():
    table = np.arange(12.0).reshape(2, 3, 2)
    sums = table_sums(np.array([0, 0, 2]), np.array([1, 5, 4]), table, 4, np.array([1.0, 2, 3]))
    assert sums.tolist() == [[22, 25], [0, 0], [24, 27], [0, 0]]
    with pytest.raises(IndexError):
        table_sums(np.array([0]), np.array([6]), table, 1)
    assert spanned(np.array([[2, 4], [9, 9], [7, 8]])).tolist() == [2, 3, 7]

"""Calls of release 0.1.0 that the pipeline itself no longer makes."""

from datetime import UTC, datetime

import numpy as np
import polars as pl
import pytest

from benchmarks.strain_samples import SECTION
from mudline.lifetime.binned.bin_model import own_model
from mudline.lifetime.binned.bins import encode
from mudline.lifetime.binned.campaign import NO_CONDITIONS, Campaign, Conditions
from mudline.lifetime.binned.prediction import own_prediction
from mudline.quality.gauges import Screening
from mudline.quality.gauges_gaps import coverage_of
from mudline.quality.suite import Bound, Suite
from mudline.site.lifetime import LifetimeSettings
from mudline.site.strain import SensorSettings
from mudline.strain.corrections import to_stress
from mudline.strain.damage import record_damage
from mudline.strain.record import Signals

TIME = datetime(2021, 3, 1, tzinfo=UTC)


def test_a_record_is_expected_to_do_the_mean_damage_of_its_bin():
    records = Conditions(np.arange(4), encode("wind_speed", np.array([2, 5, 2, 5])), np.zeros(4))
    campaign = Campaign(("a",), records, np.array([[1.0], [10], [3], [30]]), np.ones(1))
    model = own_model(campaign, records, LifetimeSettings(), NO_CONDITIONS)
    assert own_prediction(model).of_records(records).ravel().tolist() == [2, 20, 2, 20]


def test_gauges_are_judged_without_their_statistics():
    stress = np.random.default_rng(0).normal(size=(2, 15_000))
    screening = Screening(stress, [0, 1], slice(None), (0, 90), [], {}, {})
    np.testing.assert_allclose(screening.covariance, np.cov(stress, bias=True))
    stress[1, :7500] = np.nan
    assert [one.share for one in coverage_of(stress, 25, SensorSettings())] == [1, 0.5]


def test_readings_become_stresses_in_place():
    readings = np.full((len(SECTION.gauges), 3), 100.0)
    to_stress(readings, ["microstrain"] * len(readings), SECTION, TIME)
    np.testing.assert_allclose(readings, 21)


def test_signals_are_counted_and_their_counts_give_damage():
    counts = Signals(["a"], np.array([[0.0, 8, 0]]), np.empty((0, 3)), []).count()
    place = {"turbine": "T", "section": "s", "signal": "a", "time": TIME}
    rows = record_damage(pl.DataFrame(place | counts.columns()), SECTION)
    assert rows["del_mpa"].item() == pytest.approx(8 / 600 ** (1 / 3))


@pytest.mark.slow
def test_a_frame_is_validated():
    from mudline.quality.expectations import validate

    suite = Suite("mast", (Bound("hs_m", 0, 20, "Waves are under 20 m."),), 0)
    unexpected, _ = validate(suite, pl.DataFrame({"hs_m": [1, None, 25]}), "Mast")
    assert unexpected["hs_m"].tolist() == [2]

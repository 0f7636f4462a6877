import math
from datetime import UTC, datetime

import pytest

from mudline.errors import SiteError
from mudline.store.tables.conditions import METOCEAN, METOCEAN_10MIN
from tests.conditions.deliveries import SITE, at, deliver, findings, metocean_rows

EXACT = "[metocean]\ntolerance_minutes = 0\n"


@pytest.fixture
def joined(make_site, store):
    def run(files, settings=EXACT, site=SITE):
        deliver(make_site(site + settings), store, files)
        return store.read(METOCEAN_10MIN)

    return run


@pytest.mark.parametrize("step", [10, 30, 60, 180])
def test_any_step_is_held_over_its_records(joined, store, step):
    table = joined({"mast/a": metocean_rows(step_minutes=step, hs_m=[1.1, 2.3])})
    assert table["time"].to_list() == [at(minutes) for minutes in range(0, 2 * step, 10)]
    assert table["hs_m"].to_list() == [1.1] * (step // 10) + [2.3] * (step // 10)
    assert store.read(METOCEAN)["time"].to_list() == [at(0), at(step)]


def test_daily_values_are_kept_but_not_joined(joined, store):
    assert joined({"mast/a": metocean_rows(step_minutes=1440, hs_m=[1, 2])}).is_empty()
    assert store.count(METOCEAN) == 2
    assert findings(store, "step_too_long")["file"].to_list() == ["mast/a"]


def test_finer_steps_are_averaged_on_the_circle_and_with_their_whole_variance(joined):
    rows = metocean_rows(
        step_minutes=5,
        wind_direction_deg=[358, 2, 80, 260],
        wind_speed_ms=[9, 11, 8, 8],
        wind_speed_std_ms=[1, 1, 2, 2],
    )
    table = joined({"mast/a": rows})
    assert table["wind_direction_deg"].to_list() == [0, None]
    assert table["turbulence_intensity"].to_list() == pytest.approx([math.sqrt(2) / 10, 0.25])


def test_a_gap_is_bridged_only_within_the_tolerance(joined):
    rows = metocean_rows(hs_m=[1, *[None] * 5, 2])
    table = joined({"mast/a": rows}, "[metocean]\ntolerance_minutes = 20")
    expected = {-20: 1, -10: 1, 0: 1, 10: 1, 20: 1, 40: 2, 50: 2, 60: 2, 70: 2, 80: 2}
    assert table.select("time", "hs_m").rows() == [(at(m), hs) for m, hs in expected.items()]


def test_an_interval_reaches_into_the_next_month(joined):
    late = datetime(2021, 1, 31, 22, tzinfo=UTC)
    table = joined({"mast/a": metocean_rows(late, 180, hs_m=[1, 2])})
    assert table["hs_m"].to_list() == [1] * 18 + [2] * 18


def test_wind_is_sheared_to_hub_height_and_its_deviation_is_not(joined, store):
    table = joined({"mast/a": metocean_rows(height_m=10, wind_speed_ms=[8], wind_speed_std_ms=[1])})
    at_hub = 8 * 10**0.14
    assert table.select("wind_speed_ms", "turbulence_intensity").row(0) == pytest.approx(
        (at_hub, 1 / at_hub)
    )
    assert store.read(METOCEAN).select("wind_speed_ms", "wind_height_m").row(0) == (8, 10)


@pytest.mark.parametrize(("height_m", "site"), [(None, SITE), (10, SITE.replace("hub_h", "#"))])
def test_wind_that_cannot_be_sheared_says_so(joined, store, height_m, site):
    table = joined({"mast/a": metocean_rows(height_m=height_m, wind_speed_ms=[8])}, site=site)
    assert table["wind_speed_ms"].to_list() == [8]
    assert findings(store, "wind_not_at_hub_height").height == 1


def test_the_nearest_height_with_data_is_chosen_for_speed_and_direction_apart(joined, store):
    joined(
        {
            "mast/speed_40": metocean_rows(height_m=40, wind_speed_ms=[4, 4, 4]),
            "mast/speed_90": metocean_rows(height_m=90, wind_speed_ms=[9, None, 9]),
            "mast/speed_100": metocean_rows(height_m=100, wind_speed_ms=[None, None, 10]),
            "mast/vane_33": metocean_rows(height_m=33, wind_direction_deg=[33, 33, 33]),
            "mast/vane_80": metocean_rows(height_m=80, wind_direction_deg=[80, 80, 80]),
        }
    )
    table = store.read(METOCEAN).select("wind_speed_ms", "wind_height_m", "wind_direction_deg")
    assert table.rows() == [(9, 90, 80), (None, None, 80), (9, 90, 80)]
    assert findings(store, "height_chosen")["file"].to_list() == ["mast/speed_90", "mast/vane_80"]


def test_a_source_can_name_its_height(joined, store):
    files = {f"mast/{z}": metocean_rows(height_m=z, wind_speed_ms=[z / 10]) for z in (40, 90)}
    joined(files, site=SITE.replace('path = "mast/*"', 'path = "mast/*", wind_height_m = 42'))
    assert store.read(METOCEAN)["wind_speed_ms"].to_list() == [4]


def test_each_channel_follows_its_priority_and_falls_back(joined):
    files = {
        "mast/a": metocean_rows(wind_speed_ms=[8, None], hs_m=[1, 1], tp_s=[5, 5]),
        "model/a": metocean_rows(wind_speed_ms=[9, 9], hs_m=[2, None], tp_s=[6, None]),
    }
    table = joined(files, EXACT + 'priority = { hs_m = ["model", "mast"], tp_s = ["model"] }')
    assert table.select("wind_speed_ms", "wind_source", "hs_m", "wave_source", "tp_s").rows() == [
        (8, "mast", 2, "model", 6),
        (9, "model", 1, "mast", None),
    ]


def test_a_priority_must_name_sources(make_site):
    with pytest.raises(SiteError, match="buoy"):
        make_site(SITE + '[metocean]\npriority = { hs_m = ["buoy"] }')

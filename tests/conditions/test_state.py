import polars as pl
import pytest

from mudline.conditions.state import with_state
from mudline.site.conditions import ScadaSettings
from tests.conditions.deliveries import at, scada_rows

RUN, IDLE, CHANGE = "operating", "idling", "transient"


def states(rows):
    return with_state(rows, ScadaSettings())["state"].to_list()


@pytest.mark.parametrize(
    "values",
    [
        {"power_kw": [-3, 200, 900, 400, 0]},
        {"rotor_speed_rpm": [0.4, 6, 11, 7, 0.8]},
        {"pitch_deg": [88, 20, 0, 25, 90]},
        {"power_kw": [0, None, None, 400, None], "pitch_deg": [0, 20, 0, 0, 90]},
    ],
)
def test_a_start_and_a_stop_from_whichever_channels_exist(values):
    assert states(scada_rows(**values)) == [IDLE, CHANGE, RUN, CHANGE, IDLE]


def test_producing_with_feathered_blades_is_a_stop_within_the_record():
    assert states(scada_rows(power_kw=[900, 300, 900], pitch_deg=[0, 55, 0])) == [RUN, CHANGE, RUN]


def test_given_states_stay_and_inform_their_neighbours():
    rows = scada_rows(state=[IDLE, RUN, IDLE, None], power_kw=[900, 0, 900, 900])
    assert states(rows) == [IDLE, RUN, IDLE, CHANGE]


def test_unknown_stays_null_and_is_no_stop():
    assert states(scada_rows(power_kw=[900, None, 900])) == [RUN, None, RUN]


def test_neither_a_gap_nor_another_turbine_makes_a_start():
    rows = [
        scada_rows(power_kw=[0]),
        scada_rows(at(20), power_kw=[900]),
        scada_rows(at(30), turbine="B", power_kw=[0]),
    ]
    assert states(pl.concat(rows)) == [IDLE, RUN, IDLE]

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from scipy import integrate, stats

from mudline.economics.site_losses import site_losses
from mudline.store.tables import risk
from mudline.store.tables.conditions import SCADA
from mudline.store.tables.lifetime import DAMAGE_BINS
from mudline.workers import Workers

SITE = 'site = { name = "Test" }\nturbines = [{ id = "=1+1" }, { id = "B" }]\n'
EQUIPMENT_EUR = 38_832.63
PLACE = {"turbine": "=1+1", "section": "tp", "signal": "SG1"}


def curve_kw(wind_ms):
    return np.interp(wind_ms, [3, 13], [0, 2000])


def scada():
    """Weibull(8, 2) winds in which the turbine is stopped for every tenth record."""
    index = np.arange(20_000)
    wind = stats.weibull_min.ppf((index + 0.5) / len(index), 2, scale=8)
    start, operating = datetime(2020, 1, 1, tzinfo=UTC), index % 10 > 0
    columns = {
        "turbine": "=1+1",
        "time": [start + timedelta(minutes=10 * int(i)) for i in index],
        "wind_speed_ms": wind,
        "power_kw": curve_kw(wind) * operating,
        "state": np.where(operating, "operating", "idling"),
    }
    return pl.DataFrame(columns)


def wilkie_beta(damage):
    return (0.9 - np.log(damage)) / np.hypot(0.3, 0.46)


def write_reliability(store):
    years, case = np.arange(1, 51), PLACE | {"model_case": "total_damage", "basis": "measured"}
    cells = {"year": years, "damage": years / 25, "beta": wilkie_beta(years / 25)}
    store.write(risk.RELIABILITY, pl.DataFrame(case | cells))
    store.write(risk.RELIABILITY_CASES, pl.DataFrame([case | {"governing": True}]))


@pytest.fixture
def tables(make_site, store):
    def computed(settings=""):
        found = site_losses(make_site(SITE + settings), store, Workers()).tables
        return {table: table.conform(frame) for table, frame in found.items()}

    return computed


def row(tables, scenario="today", turbine="=1+1"):
    return tables[risk.LOSSES].filter(turbine=turbine, scenario=scenario).row(0, named=True)


def test_scada_alone_gives_equipment_losses_and_the_metered_revenue(tables, store):
    store.write(SCADA, scada())
    found = tables("[economics]\nprice_per_mwh = 50")
    today, windier = row(found), row(found, "scale +14% shape -7%")
    assert today["expected_annual_loss"] == pytest.approx(EQUIPMENT_EUR, abs=0.01)
    assert today["annual_revenue"] == pytest.approx(scada()["power_kw"].mean() * 8.766 * 50)
    assert today["hours_per_year"] == pytest.approx(0.9 * 8766, rel=2e-3)
    assert (today["structural_loss"], today["includes_structure"]) == (None, False)
    assert "left out" in today["note"]
    assert "5 of 12 months" in today["note"]
    density = stats.weibull_min(2 * 0.93, scale=8 * 1.14).pdf
    expected_kw = integrate.quad(lambda v: curve_kw(v) * density(v), 3, 25, points=[13])[0]
    assert windier["mean_power_kw"] == pytest.approx(expected_kw, rel=3e-3)

    assert row(found, turbine="B")["annual_revenue"] is None
    fleet = found[risk.FLEET_LOSSES].filter(scenario="today").row(0, named=True)
    assert fleet["annual_revenue"] is None
    assert fleet["expected_annual_loss"] == pytest.approx(2 * EQUIPMENT_EUR, abs=0.01)


def test_power_without_wind_gives_todays_revenue_only(tables, store):
    store.write(SCADA, scada().drop("wind_speed_ms"))
    found = tables()
    assert row(found)["annual_energy_mwh"] == pytest.approx(scada()["power_kw"].mean() * 8.766)
    assert row(found, "scale +7% shape +0%")["annual_revenue"] is None


def test_the_structure_adds_its_loss_and_other_climates_stay_unknown(tables, store):
    write_reliability(store)
    found = tables()
    annual_pf = 1 - stats.norm.cdf(wilkie_beta(1.0)) ** (1 / 25)
    expected = EQUIPMENT_EUR + annual_pf * 2_377_100
    assert row(found)["expected_annual_loss"] == pytest.approx(expected, abs=0.2)
    assert "5 MW reference turbine" in row(found)["note"]
    assert row(found, "scale +7% shape +0%")["expected_annual_loss"] is None

    curve = found[risk.LOSS_EXCEEDANCE].filter(covers="equipment_and_structure")
    assert curve["turbine"].unique().to_list() == ["=1+1"]
    beyond_equipment = curve.filter(pl.col("loss") < 2e6)["exceedance_probability"].min()
    assert beyond_equipment == pytest.approx(annual_pf, rel=0.05)
    shares = found[risk.LOSS_SHARES].group_by("turbine").agg(pl.sum("share"))
    assert shares["share"].to_list() == pytest.approx([1, 1, 1])


def test_measured_bins_carry_damage_into_other_climates(tables, store):
    store.write(SCADA, scada())
    write_reliability(store)
    lows = np.arange(0.0, 30)
    shares = np.diff(stats.weibull_min.cdf(np.arange(31), 2, scale=8))
    bins = {"wind_speed_low_ms": lows, "mean": (lows + 0.5) ** 2, "probability": shares}
    store.write(DAMAGE_BINS, pl.DataFrame(PLACE | bins))
    found = tables(
        '[economics]\noutage_years = 2\nscenarios = [{ name = "x", scale_factor = 1.1 }]'
    )
    own = row(found, "x")
    assert own["damage_ratio"] == pytest.approx(1.1**2, rel=5e-3)
    assert own["pf"] == pytest.approx(stats.norm.sf(wilkie_beta(own["damage"])))
    assert own["lost_revenue"] == pytest.approx(2 * own["annual_pf"] * own["annual_revenue"])
    surface = found[risk.SCENARIO_SURFACES].filter(turbine="=1+1", quantity="damage")
    assert surface["scale"].item() == pytest.approx(2, rel=0.02)


def test_hours_on_the_power_curve_do_not_take_stops_off_metered_power_again(tables, store):
    store.write(SCADA, scada().drop("wind_speed_ms"))
    today = row(tables("[economics]\nhours_per_year = 6610"))
    assert today["annual_energy_mwh"] == pytest.approx(scada()["power_kw"].mean() * 8.766)
    assert "hours_per_year" in today["note"]

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest
import rainflow

from mudline.fatigue import count_cycles
from mudline.ingest.manifest import update_manifest
from mudline.site import load_site
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.store.tables.strain import CYCLES, DAMAGE
from mudline.strain.counting import update_cycles
from mudline.strain.damage import update_damage
from mudline.strain.low_frequency import low_frequency_table
from mudline.strain.ready_made import residue_from_halves
from mudline.strain.residue_joining import update_stretches
from mudline.workers import Workers

SITE = """
[site]
name = "Counts"
[[turbines]]
id = "A"
[[sections]]
turbine = "A"
name = "tp"
sn_curve = { m1 = 3, log_a1 = 12 }
[[sources]]
kind = "cycles"
path = "*.csv"
turbine = "A"
section = "tp"
signal = "S"
"""


def run(site, store):
    update_manifest(site, store)
    for step in (update_cycles, update_damage, update_stretches):
        step(site, store, Workers(1), ["2020-07"])
    return low_frequency_table(site, store).row(0, named=True)


def test_norther_through_stored_counts(reference_data, store):
    row = run(load_site(reference_data.parent / "sites" / "norther"), store)
    means = store.read(DAMAGE)["damage"].to_numpy().reshape(2, 11).mean(axis=1)
    assert means / [5.054339e-08, 6.054469e-07] == pytest.approx(1, abs=2e-4)
    assert row["joined_damage"] / (11 * (5.078053e-08 + 6.393464e-07)) == pytest.approx(1, abs=2e-4)


def test_half_cycles_give_back_their_residue_only_in_time_order():
    ranges, means = np.array([3.0, 4, 8]), np.array([0.5, 1, -1])
    assert residue_from_halves(ranges, means).tolist() == [2, -1, 3, -5]
    assert residue_from_halves(ranges[[1, 0, 2]], means[[1, 0, 2]]).size == 0


def test_stored_residues_recover_the_low_frequency_cycle(make_site, store, tmp_path):
    rows = [f"2020-07-01T00:{i}0Z,8,{mean},0.5" for i, mean in enumerate((4, 44, 4))] * 3
    (tmp_path / "a.csv").write_text("\n".join(["time,range,mean,count", *sorted(rows)]))
    row = run(make_site(SITE), store)
    assert (1e12 * row["record_damage"], 1e12 * row["joined_damage"]) == pytest.approx(
        (2304, 112384)
    )


def test_overlapping_files_count_once_and_counts_without_means_are_not_joined(
    make_site, store, tmp_path
):
    (tmp_path / "a.csv").write_text(
        "time,range,count\n2020-07-01T00:00Z,9,1\n2020-07-01T00:10Z,9,1"
    )
    (tmp_path / "b.csv").write_text(
        "time,range,count\n2020-07-01T00:00Z,9,1\n2020-07-01T00:10Z,10,2"
    )
    row = run(make_site(SITE), store)
    assert (1e12 * store.read(DAMAGE)["damage"]).to_list() == pytest.approx([729, 2000])
    conflicts = store.read(QUALITY_FINDINGS).filter(pl.col("rule") == "conflicting_overlap")
    assert conflicts["file"].to_list() == ["b.csv"]
    assert (row["factor"], row["records"]) == (1, 2)


def test_a_file_of_many_records_gives_each_its_own_cycles_and_residue(make_site, store, tmp_path):
    rng, rows, expected = np.random.default_rng(1), [], []
    for record in range(120):
        signal = rng.normal(size=rng.choice([3, 4, 30, 600])) * rng.uniform(1, 20)
        cycles = sorted(rainflow.extract_cycles(signal), key=lambda cycle: cycle[3])
        ranges, means, counts = np.array(cycles)[:, :3].T
        residue = count_cycles(signal).residue
        if residue.size == 2:
            residue = np.sort(residue)  # A lone half cycle has no direction, and is taken to rise.
        if record % 5 == 1:
            means[counts == 0.5], residue = np.nan, []
        elif record % 5 == 2:
            counts, residue = 0 * counts, []
        elif record % 5 == 3 and (counts == 0.5).sum() > 1:
            means[np.flatnonzero(counts == 0.5)[-1]] += 1e3
            residue = []
        time = datetime(2020, 7, 1, tzinfo=UTC) + timedelta(minutes=10 * record)
        rows.append(pl.DataFrame({"time": time, "range": ranges, "mean": means, "count": counts}))
        expected.append((counts.sum(), counts @ ranges**3, residue))
    pl.concat(rows[::-1]).fill_nan(None).write_csv(tmp_path / "a.csv")
    run(make_site(SITE), store)
    stored = store.read(CYCLES).select("ranges_mpa", "counts", "residue_mpa").rows()
    for (ranges, counts, residue), (total, cubes, points) in zip(stored, expected, strict=True):
        assert sum(counts) == total
        assert np.dot(counts, np.power(ranges, 3)) == pytest.approx(cubes, rel=1e-6)
        assert residue == pytest.approx(list(points), abs=1e-5)


def test_each_of_three_files_is_compared_with_the_one_before(make_site, store, tmp_path):
    for name, ranges in {"a": (9, 9, 9), "b": (9, 8, 8), "c": (7, 8, 9)}.items():
        rows = [f"2020-07-01T00:{i}0Z,{size},1" for i, size in enumerate(ranges)]
        (tmp_path / f"{name}.csv").write_text("\n".join(["time,range,count", *rows]))
    run(make_site(SITE), store)
    assert store.read(CYCLES)["ranges_mpa"].to_list() == [[7], [8], [9]]
    conflicts = store.read(QUALITY_FINDINGS).filter(pl.col("rule") == "conflicting_overlap")
    found = sorted(conflicts.select("file", pl.col("time").dt.minute()).rows())
    assert found == [("b.csv", 10), ("b.csv", 20), ("c.csv", 0), ("c.csv", 20)]


def test_a_month_that_a_file_spans_without_a_record_stores_nothing(make_site, store, tmp_path):
    (tmp_path / "a.csv").write_text(
        "time,range,count\n2020-06-01T00:00Z,9,1\n2020-08-01T00:00Z,9,1"
    )
    site = make_site(SITE)
    update_manifest(site, store)
    update_cycles(site, store, Workers(1), ["2020-06", "2020-07", "2020-08"])
    assert [part[:7] for part in store.parts(CYCLES)] == ["2020-06", "2020-08"]


def test_records_without_residues_are_stretches_of_ten_minutes(make_site, store, tmp_path):
    rows = [f"2020-07-01T0{hour}:00:00Z,100,1" for hour in range(6)]
    (tmp_path / "counts.csv").write_text("\n".join(["time,range,count", *rows]))
    row = run(make_site(f"{SITE}[strain]\nmin_stretch_minutes = 20"), store)
    assert (row["records"], row["joined_records"], row["factor"]) == (6, 0, 1)
    assert row["longest_stretch_h"] == pytest.approx(1 / 6)
    assert row["record_damage"] == pytest.approx(6 * 100**3 / 1e12)

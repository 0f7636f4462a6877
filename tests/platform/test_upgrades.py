"""A correction reaches stored results, and strain is counted again only when it must be."""

import pytest

import mudline
from mudline.fatigue import SNCurve
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.store.tables.strain import CYCLES, DAMAGE
from mudline.strain import day
from tests import small_site as small

pytestmark = pytest.mark.slow


@pytest.fixture
def ran(tmp_path):
    site = small.write_site(tmp_path / "site", more="[operations]\nkeep_missing_files = true\n")
    return site, small.run_steps(site, tmp_path / "out")


def test_a_corrected_miner_sum_arrives_without_reading_strain(ran, monkeypatch, tmp_path):
    site, store = ran
    before, per_cycle = store.read(DAMAGE)["damage"].sum(), SNCurve.damage_per_cycle
    monkeypatch.setattr(SNCurve, "damage_per_cycle", lambda *given: 2 * per_cycle(*given))
    monkeypatch.setattr(mudline, "__version__", "99.0")
    scratch = small.run_steps(site, tmp_path / "scratch")
    monkeypatch.delattr(day, "cut_records")
    monkeypatch.delattr("mudline.ingest.opening.strain_span")
    small.run_steps(site, store.out)
    assert store.read(DAMAGE)["damage"].sum() == pytest.approx(2 * before)
    small.assert_same_tables(small.stored_tables(store), small.stored_tables(scratch))


@pytest.mark.parametrize(
    "version",
    ["mudline.ingest.listing.READING_VERSION", "mudline.strain.planning.COUNTING_VERSION"],
)
def test_a_raised_version_recounts_what_is_there_and_keeps_the_rest(ran, monkeypatch, version):
    site, store = ran
    before, counted, analyse = store.read(CYCLES), [], day.analyse_batch
    small.strain_path(site, 0).unlink()
    monkeypatch.setattr(version, 99)
    monkeypatch.setattr(
        day, "analyse_batch", lambda batch, *more: counted.extend(batch) or analyse(batch, *more)
    )
    small.run_steps(site, store.out)
    assert [record.time.month for record in counted] == [2] * small.RECORDS
    assert store.read(CYCLES).equals(before)
    findings = store.read(QUALITY_FINDINGS)
    assert findings.filter(findings["rule"].str.starts_with("archived_not"))["file"].to_list() == [
        "strain/day0.parquet"
    ]

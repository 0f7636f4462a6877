import json
import shutil
from datetime import date

import pytest

from dagster_project.cli import main
from mudline.store.tables.lifetime import LIFETIME
from mudline.store.tables.risk import ACTIONS
from tests import small_site as small

pytestmark = pytest.mark.slow
SEEN = 'inspections={turbine="A01", section="tp", date=2021-07-01, method="eddy_current"}'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = small.write_site(tmp_path_factory.mktemp("what") / "site")
    small.edit_site(folder, 'id = "A01"', 'id = "A01"\ncommissioned = 2011-01-01')
    small.edit_site(folder, "scf = 1.0", "scf = 0.65")
    small.run_steps(folder, folder / "warehouse")
    shutil.rmtree(folder / "strain")
    return folder


@pytest.fixture
def what_if(site, capsys):
    def answer(*settings, start=None):
        options = [part for text in settings for part in ("--set", text)]
        options += ["--from", start] if start else []
        assert main(["what-if", str(site), *options, "--format", "json"]) == 0
        return json.loads(capsys.readouterr().out)

    return answer


def files(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_another_curve_gives_what_a_run_would_without_strain_files_or_writing(
    what_if, site, tmp_path
):
    stored = files(site)
    before, after = what_if("sections[tp].sn_curve.class=F")
    assert files(site) == stored
    other = small.write_site(tmp_path / "other")
    text = (site / "mudline.toml").read_text().replace('class = "D"', 'class = "F"')
    (other / "mudline.toml").write_text(text)
    store = small.run_steps(other, other / "warehouse")
    life = store.read(LIFETIME).filter("governing").row(0, named=True)
    assert after["life_years"] == pytest.approx(life["life_years"])
    assert (after["action"], date.fromisoformat(after["action_due"])) == store.read(ACTIONS).select(
        "action", "due"
    ).row(0)
    assert after["life_years"] < before["life_years"] / 2
    assert after["remaining_loss"] > before["remaining_loss"]


@pytest.mark.parametrize("setting", ["sections.scf=0.8", "sections.environment=free_corrosion"])
def test_a_dated_change_keeps_the_damage_until_then(what_if, setting):
    before, always = what_if(setting)
    _, dated = what_if(setting, start="2030")
    until = (date(2030, 1, 1) - date(2011, 1, 1)).days / 365.25
    expected = until + (1 - until / before["life_years"]) * always["life_years"]
    assert always["life_years"] < before["life_years"] > until
    assert dated["life_years"] == pytest.approx(expected, rel=0.02)
    assert dated["coming_year_loss"] == pytest.approx(before["coming_year_loss"])


def test_an_inspection_and_more_years_change_the_plan_and_not_the_life(what_if):
    before, seen = what_if(SEEN)
    _, longer = what_if("reliability.plan.extension_years=10")
    assert before["life_years"] == seen["life_years"] == longer["life_years"]
    assert seen["date_below_target"] > before["date_below_target"]
    assert seen["remaining_structural_loss"] < before["remaining_structural_loss"]
    assert longer["inspections"] >= before["inspections"]
    assert longer["remaining_structural_loss"] > before["remaining_structural_loss"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sections.scf"], "write KEY=VALUE"),
        (["strain.heading_step_deg=30"], "cannot change `strain`"),
        (["sections.wall_thickness_m=0.05"], "cannot change `wall_thickness_m`"),
        (["sections[TP2].scf=2"], "Did you mean `tp`?"),
        (["sections.sn_curve.class=Q"], "there is no class 'Q'"),
        (["lifetime.design_factor=3"], "Did you mean `design_fatigue_factor`?"),
        (["availability=80"], "a share from 0 to 1"),
        (["sections.prior_damage=0.1", "--from", "2030-01-01"], "leave out --from"),
        ([SEEN.replace('"tp"', '"toe"')], "has no section `toe`"),
    ],
)
def test_a_wrong_change_is_refused_with_its_fix(site, capsys, arguments, message):
    assert main(["what-if", str(site), "--set", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_it_needs_a_run_to_compare_with(site, tmp_path, capsys):
    assert main(["what-if", str(site), "--out", str(tmp_path), "--set", "sections.scf=2"]) == 1
    assert "`mudline run` first" in capsys.readouterr().err


def test_a_damaged_store_is_refused_with_the_file_and_the_fix(site, tmp_path, capsys):
    out = shutil.copytree(site / "warehouse", tmp_path / "out")
    sums = next((out / "store/damage_sums").iterdir())
    sums.write_bytes(sums.read_bytes()[:100])
    assert main(["what-if", str(site), "--out", str(out), "--set", "sections.scf=0.8"]) != 0
    assert f"damage_sums/{sums.name} is damaged. Start `mudline run`" in capsys.readouterr().err

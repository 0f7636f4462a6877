import pytest

from mudline.errors import SiteError
from mudline.site import load_site
from mudline.site.load import site_file, site_text
from tests.small_site import SITE

TEXT = SITE.format(turbine='"Ä01"')


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace('"scada/*.csv"', "'scada\\*.csv'").encode(),
    ],
    ids=["byte-order mark", "UTF-16", "CRLF", "backslash"],
)
def test_a_site_file_saved_on_windows_is_the_same_site(make_site, tmp_path, saved):
    plain = make_site(TEXT)
    (tmp_path / "mudline.toml").write_bytes(saved)
    assert load_site(tmp_path) == plain


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("outer_diameter_m", "outer_diameter", r"sections\[1\].*Did you mean `outer_diameter_m`"),
        ("[lifetime]", "[lifetimes]", "Did you mean `lifetime`"),
        ('unit = "microstrain"', "", r"sources\[1\].unit: This key is required"),
        ('kind = "scada"', 'kind = "scdaa"', r"sources\[2\].*'scada'"),
        ('kind = "scada"', "", r"sources\[2\].*'kind' is required"),
        ("scf = 1.0", "scf = 1,5", "decimal point"),
        ("scf = 1.0", "scf = nan", r"sections\[1\].scf"),
        ("scf = 1.0", "scf = true", "`scf` takes a number"),
        ('"Small"', "“Small”", "straight quotes"),
        ("scada/*.csv", "scada\\*.csv", "backslash"),
        ("[[turbines]]", "[turbines]", "double brackets"),
        ("[[sections]]", "commissioned = 2019\n[[sections]]", "Write a date"),
        ("[[sections]]", "commissioned = 0\n[[sections]]", "Write a date"),
        ("[[sections]]", 'model = "nrel-5mw"\n[[sections]]', "Did you mean `nrel-5mw-oc3`"),
        ("[[sections]]", '[[turbines]]\nid = "Ä01"\n[[sections]]', "used 2 times"),
        ("[lifetime]", '[operations]\nnightly = "0 25 * * *"\n[lifetime]', "The hour `25`"),
    ],
)
def test_a_mistake_is_named_with_its_fix(make_site, old, new, message):
    with pytest.raises(SiteError, match=message) as refusal:
        make_site(TEXT.replace(old, new))
    assert "mudline.toml" in str(refusal.value)


def test_a_legacy_code_page_is_not_guessed(tmp_path):
    (tmp_path / "mudline.toml").write_bytes(TEXT.encode("cp1252"))
    with pytest.raises(SiteError, match="line 7 is not UTF-8"):
        load_site(tmp_path)


def test_how_a_site_is_operated_is_not_among_the_settings_that_change_results(make_site):
    digest = make_site(TEXT).digest()
    assert make_site(TEXT + "[operations]\nthreads = 1").digest() == digest
    assert make_site(TEXT.replace("scf = 1.0", "scf = 1.1")).digest() != digest


def test_the_hub_height_is_the_models_unless_the_site_gives_one(make_site):
    with_model = TEXT.replace("[[sections]]", 'model = "nrel-5mw-oc3"\n[[sections]]')
    assert make_site(TEXT).site.hub_height_m is None
    assert make_site(with_model).site.hub_height_m == 90
    assert (
        make_site(with_model.replace("[site]", "[site]\nhub_height_m = 95")).site.hub_height_m == 95
    )


def test_paths_may_be_given_as_text(make_site, tmp_path):
    site, file = make_site(TEXT), tmp_path.resolve() / "mudline.toml"
    assert load_site(str(tmp_path)) == load_site(str(file)) == site
    assert site_file(str(tmp_path)) == file
    assert site_text(str(file)) == TEXT


def test_a_change_to_a_loaded_site_does_not_reach_the_next_load(make_site, tmp_path):
    stated = "\n[lifetime.state_probabilities]\nidling = 0.1\noperating = 0.9\n"
    make_site(TEXT + stated).lifetime.state_probabilities["idling"] = 0.5
    assert load_site(tmp_path).lifetime.state_probabilities == {"idling": 0.1, "operating": 0.9}

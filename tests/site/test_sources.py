import pytest

from mudline.errors import SiteError

SITE = '[site]\nname = "x"\n[[turbines]]\nid = "A01"\n'
STRAIN = '[[sources]]\nkind = "strain"\npath = "a\\\\*.csv"\nturbine = "A01"\nunit = "strain"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STRAIN + 'timezone = "Europe/Berln"', "Europe/Berlin"),
        (STRAIN + 'encoding = "ansi-ish"', "not an encoding"),
        (STRAIN + 'date_format = "dd/mm/yyyy"', "day_first"),
        (STRAIN + "start_time = 2021-06-15T12:00:00", "no zone"),
        (STRAIN + 'start_from_name = "yyyymmdd"', "%Y"),
        (STRAIN.replace("A01", "A02"), 'no turbine has the id "A02"'),
        (STRAIN * 2, "two sources"),
        (
            STRAIN.replace('"strain"', '"cycles"', 1).replace(
                'unit = "strain"', 'section = "tp"\nsignal = "s"'
            ),
            "no section",
        ),
    ],
)
def test_a_wrong_source_is_refused_with_its_fix(make_site, text, message):
    with pytest.raises(SiteError, match=message):
        make_site(SITE + text)


def test_windows_paths_and_loose_zones_are_tidied(make_site):
    (source,) = make_site(SITE + STRAIN + 'timezone = "utc+1"').sources
    assert (source.path, source.timezone, source.label) == (
        "a/*.csv",
        "+01:00",
        "strain A01 a/*.csv",
    )

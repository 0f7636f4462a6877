"""The proposal of a source, as release 0.1.0 made it."""

import tomllib

import pytest

from mudline.readers import proposal
from mudline.readers.containers import contents_of


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_proposal_is_filled_in_and_written(tmp_path):
    path = tmp_path / "scada.csv"
    path.write_text("time,turbine,power\n2021-06-15 12:00,B02,900\n", "utf-8")
    made = proposal.Proposal.of(path)
    proposal.propose(made, contents_of(path)[0], None)
    made.guess("the file does not say", timezone="UTC")
    assert (made.turbines, made.source().columns.power_kw) == (["B02"], "power")
    written = tomllib.loads(made.toml())
    assert (written["turbines"], written["sources"][0]["timezone"]) == ([{"id": "B02"}], "UTC")

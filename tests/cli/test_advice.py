"""The help and the refusals promise no more than the guarantees do."""

import json

import pytest
from typer.testing import CliRunner

from epredict.cli import app
from epredict.errors import InvalidInput
from tests.support import data


@pytest.mark.parametrize(
    ("command", "limit"),
    [
        ("select", "That of select holds only overall"),
        ("fit", "That of select holds only overall"),
        ("select", "accepting nothing counts as none wrong"),
        ("select", "count each equally"),
        ("select", "exchangeable"),
        ("predict", "exchangeable"),
        ("predict", "narrow interval carries no promise of its own"),
    ],
)
def test_the_help_states_the_limits_of_each_promise(command, limit):
    assert limit in " ".join(CliRunner().invoke(app, [command, "--help"]).stdout.split())


def test_select_for_numbers_advises_a_tolerance_and_not_narrow_intervals(tmp_path):
    (rows := tmp_path / "rows").write_text(json.dumps(data.number_rows(60)))
    arguments = ["select", str(rows), str(rows), "--label", "label", "--fit", "task=regression"]
    with pytest.raises(InvalidInput, match=r"no `tolerance`.*no promise of its own"):
        CliRunner().invoke(app, arguments, catch_exceptions=False)

"""The library and the command line only grow."""

import copy
import json

import pytest

from tests.released.record import archives, unpack
from tests.released.surface import surface

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def breaks(then, now, place=()):
    """Where a call or a command that worked on `then` could fail, or differ, on `now`."""
    if isinstance(then, dict):
        for name in then:
            if name in now:
                yield from breaks(then[name], now[name], (*place, name))
            else:
                yield (*place, name)
    elif place[-1] == "required":
        if not set(now) <= set(then):
            yield place
    elif then != (now[: len(then)] if place[-1] == "in_order" else now):
        yield place


@pytest.fixture(scope="module", params=archives("surface.json"), ids=lambda path: path.name)
def folder(request, tmp_path_factory):
    return unpack(request.param, tmp_path_factory.mktemp("surface"))


@pytest.fixture
def released(folder):
    return json.loads((folder / "surface.json").read_text())


def test_the_library_and_the_command_line_only_grow(released, folder):
    assert list(breaks(released, surface((folder / "exported").iterdir()))) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda library, _: library.pop("load"),
        lambda library, _: library["ConformalERegressor"]["defaults"].update(folds="10"),
        lambda library, _: library["classifier"].pop("classes_"),
        lambda library, _: library["classifier"]["select"]["in_order"].insert(1, "new"),
        lambda library, _: library["loaded regressor"]["predict"]["required"].append("new"),
        lambda _, commands: commands.pop("backup"),
        lambda _, commands: commands["fit"]["options"].pop("-o"),
        lambda _, commands: commands["select"]["options"]["--delta"].update(default="0.2"),
        lambda _, commands: commands["predict"]["options"]["--set-rule"]["choices"].pop("bb"),
        lambda _, commands: commands["predict"]["required"].append("--label"),
    ],
)
def test_each_kind_of_break_is_noticed(released, damage):
    changed = copy.deepcopy(released)
    damage(changed["library"], changed["epredict"]["commands"])
    assert len(list(breaks(released, changed))) == 1

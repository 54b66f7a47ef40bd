"""Nothing in a released `openapi.yaml` is removed or retyped."""

import copy

import pytest

from tests.released.record import RELEASED, archives, unpack
from tests.support.replies import read_yaml

PROSE = {"description", "summary", "title", "example", "examples"}
# Under these keys are names that we chose, and a field may well be called "description" or "type".
MAPS_OF_NAMES = {"properties", "schemas"}


def is_for_regression(choice, place):
    """A form that a reply takes only for a predictor which the first release could not fit."""
    is_true_value = "StepRecord" in place and "label" in place and choice == {"type": "number"}
    return is_true_value or "/Regression" in choice.get("$ref", "")


def breaks(then, now, place=()):
    """Where a program that relied on `then` could fail on `now`."""
    key = place[-1] if place else None
    is_map = key in MAPS_OF_NAMES
    if key == "parameters" and isinstance(then, list):
        is_map = True
        then, now = ({each["name"]: each for each in listed} for listed in (then, now))
        if any(now[name].get("required") for name in now.keys() - then.keys()):
            yield place
    if key == "anyOf" and isinstance(now, list):
        now = [choice for choice in now if choice in then or not is_for_regression(choice, place)]
    if isinstance(then, dict) and isinstance(now, dict):
        if "anyOf" in now and "anyOf" not in then:
            kept = [choice for choice in now["anyOf"] if not is_for_regression(choice, place)]
            now = kept[0] if len(kept) == 1 else now
        ignored = set() if is_map else PROSE
        # A request may be allowed a shorter list than before.
        if any(str(name).endswith("Request") for name in place) and "minItems" not in now:
            ignored = ignored | {"minItems"}
        if "required" in then:
            now = {"required": []} | now
        for name in then.keys() - ignored:
            if name in now:
                yield from breaks(then[name], now[name], (*place, name))
            else:
                yield (*place, name)
        is_schema = not is_map and "type" in then
        if is_schema and now.keys() - then.keys() - PROSE:
            yield place
    elif key in ("enum", "required") and isinstance(then, list):
        # A reply may always hold more, but a request must not have to.
        is_request = key == "required" and place[-2].endswith("Request")
        if not (set(now) <= set(then) if is_request else set(then) <= set(now)):
            yield place
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from breaks(*pair, (*place, index))
    elif then != now and place != ("info", "version"):
        yield place


@pytest.fixture(scope="module", params=archives("openapi.yaml"), ids=lambda path: path.name)
def released(request, tmp_path_factory):
    return read_yaml(unpack(request.param, tmp_path_factory.mktemp("contract")) / "openapi.yaml")


def test_the_contract_only_grows(released):
    assert list(breaks(released, read_yaml(RELEASED.parents[1] / "openapi.yaml"))) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda paths, _: paths.pop("/v1/sessions"),
        lambda paths, _: paths["/v1/sessions"]["get"]["parameters"].pop(),
        lambda paths, _: paths["/v1/datasets"]["post"]["parameters"].append(
            {"name": "new", "required": True}
        ),
        lambda _, schemas: schemas["Session"]["properties"].pop("count"),
        lambda _, schemas: schemas["Session"]["properties"]["count"].update(type="string"),
        lambda _, schemas: schemas["Session"]["required"].remove("count"),
        lambda _, schemas: schemas["Predictions"]["properties"]["predictions"].update(
            items={"anyOf": [{"$ref": "#/components/schemas/RegressionRowPrediction"}]}
        ),
        lambda _, schemas: schemas["StepRecord"]["properties"]["label"]["anyOf"].append(
            {"type": "boolean"}
        ),
        lambda _, schemas: schemas["SessionRequest"]["required"].append("cap"),
        lambda _, schemas: schemas["SessionRequest"]["properties"]["cap"].update(default=5),
        lambda _, schemas: schemas["SessionRequest"]["properties"]["set_rule"]["enum"].pop(),
        lambda _, schemas: schemas["PredictorRequest"]["properties"]["label_column"].update(
            maxLength=9
        ),
    ],
)
def test_each_kind_of_break_is_noticed(released, damage):
    changed = copy.deepcopy(released)
    damage(changed["paths"], changed["components"]["schemas"])
    assert len(list(breaks(released, changed))) == 1

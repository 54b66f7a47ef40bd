import jsonschema_rs
import pytest

from epredict.learners import LEARNERS
from tests.support.data import make_rows
from tests.support.replies import refusal


@pytest.fixture(scope="module")
def listed(server):
    page = server.get("/v1/learners")
    assert page["total"] == len(page["items"])
    return {learner["name"]: learner for learner in page["items"]}


def test_it_lists_what_a_fit_takes(server, listed):
    request = server.get("/openapi.json")["components"]["schemas"]["Predictor"]
    assert set(listed) == set(request["properties"]["learner"]["enum"])
    assert listed["gradient_boosting"]["tasks"] == ["classification", "regression"]
    assert (listed["svm"]["tasks"], listed["svm"]["methods"]) == (["classification"], ["full"])


@pytest.mark.parametrize("task", LEARNERS)
def test_what_it_says_holds_for_each_task(listed, task):
    assert {name for name in listed if task in listed[name]["tasks"]} == set(LEARNERS[task])
    for name, traits in LEARNERS[task].items():
        said = listed[name]
        assert said["methods"] == list(traits.methods)
        assert said["reads_text"] == traits.reads_text
        assert said["reads_outputs"] == traits.reads_outputs
        assert list(said["settings"][task]["properties"]) == list(traits.params.model_fields)


def test_the_settings_are_those_that_a_fit_applies(server, listed):
    learner = listed["logistic_regression"]
    schema = learner["settings"]["classification"]
    predictor = server.fit(make_rows(100), learner=learner["name"])
    defaults = {name: setting["default"] for name, setting in schema["properties"].items()}
    assert (predictor["learner_params"], predictor["method"]) == (defaults, learner["methods"][0])

    fit = predictor["requested"] | {"dataset_id": predictor["dataset_id"]}
    for wrong in ({"unknown": 1}, dict.fromkeys(defaults, -1)):
        assert not jsonschema_rs.is_valid(schema, wrong)
        refusal(server.client.post("/v1/predictors", json=fit | {"learner_params": wrong}), 422)

"""Sessions in the library, held against those of a real service."""

import copy
import inspect
import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression, LogisticRegression

import epredict
from epredict import ConformalEClassifier, ConformalERegressor
from epredict.predictors import SessionSettings
from epredict.predictors.sessions.replaying import BLOCK_STEPS
from tests.support import data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CLASSES, NUMBERS = data.make_rows(300), data.number_rows(300)
LATER_CLASSES, LATER_NUMBERS = data.make_rows(130, 1), data.number_rows(130, 1)
# New values of a group, and a label that no set can hold, come both early and late.
for at in (7, 100):
    LATER_CLASSES[at] |= {"colour": f"teal {at}"}
LATER_CLASSES[11] |= {"label": "new"}
PATIENTS = data.patient_rows(80)
LATER_PATIENTS = (PATIENTS[:3] + data.patient_rows(40, 1))[:130]
WEIGHTED = {"groups": [{"name": "heavy", "weight_column": "weight"}]}
CONFORMAL = {"set_rule": "conformal", "epsilon": 0.2}
ADAPTIVE = {"set_rule": "adaptive", "epsilon": 0.1, "steps_waiting": 40}


def split(rows):
    frame = pd.DataFrame(rows)
    return frame.drop(columns="label"), frame["label"]


def reloaded(session):
    return pickle.loads(pickle.dumps(session))


def in_library_terms(step):
    if "interval" not in step:
        return step
    low, high = step["interval"]
    ends = [-math.inf if low is None else low, math.inf if high is None else high]
    return {name: step[name] for name in step.keys() - {"e_values"}} | {"interval": ends}


def served_figures(session):
    own = "id", "predictor_id", "created_at", "name", "private", "id_column"
    return {name: value for name, value in session.items() if name not in own}


def assert_same_as_service(server, predictor, model, rows, settings):
    """Observations, then labels that are late and out of order, with a pickle now and then."""
    path = server.session(predictor, seed=3, id_column="case", **settings)
    session, (X, y) = model.start_session(seed=3, **settings), split(rows)
    ids = np.array([f"case {at}" for at in range(len(rows))])
    rows = [row | {"case": id} for row, id in zip(rows, ids.tolist(), strict=True)]
    assert session.figures() == served_figures(server.get(path))

    def same(steps, route, **body):
        reply = server.post(f"{path}/{route}", **body)
        assert steps == list(map(in_library_terms, reply["steps"]))
        assert session.figures() == served_figures(reply["session"])

    same(session.observe(X[:30], y[:30], ids=ids[:30]), "observations", rows=rows[:30])
    for part in (slice(30, 31), slice(31, 120)):
        same(session.predict(X[part], ids=ids[part]), "steps", rows=rows[part])
    late = np.random.default_rng(0).permutation(np.arange(30, 110))
    for turn, places in enumerate(np.split(late, [1, 2, 20, 45, 60])):
        session = reloaded(session) if turn % 3 == 1 else session
        if turn % 2:
            outcomes = [rows[at] for at in places]
            same(session.label(y[places], ids=ids[places]), "labels", rows=outcomes)
        else:
            labels = [{"step": at + 1, "label": rows[at]["label"]} for at in places.tolist()]
            same(session.label(y[places], steps=places + 1), "labels", labels=labels)
    same(session.observe(X[120:], y[120:], ids=ids[120:]), "observations", rows=rows[120:])
    assert session.figures()["pending"] == 10


def loaded(server, predictor, folder):
    path = folder / "predictor"
    path.write_bytes(server.client.get(f"/v1/predictors/{predictor['id']}/file").content)
    return epredict.load(path)


@pytest.mark.parametrize(
    ("first", "later", "spec", "rules"),
    [
        (CLASSES, LATER_CLASSES, data.QUICK, [{"cap": 3, "delta": 0.2}, CONFORMAL, ADAPTIVE]),
        (CLASSES, LATER_CLASSES, data.QUICK | {"group_by": ["colour", "label"]}, [{}, CONFORMAL]),
        (CLASSES, LATER_CLASSES, data.QUICK | WEIGHTED, [{}]),
        (CLASSES[:60], LATER_CLASSES, {"learner": "nearest_neighbors"}, [CONFORMAL, ADAPTIVE]),
        (PATIENTS, LATER_PATIENTS, data.QUICK | {"entity_column": "patient"}, [{}, ADAPTIVE]),
        (
            NUMBERS,
            LATER_NUMBERS,
            data.QUICK_REGRESSION | {"group_by": ["colour"]},
            [{"epsilon": 0.002}, {"set_rule": "conformal_randomized"}, ADAPTIVE],
        ),
        (
            NUMBERS[:30],
            LATER_NUMBERS,
            {"task": "regression", "learner": "gaussian", "features": ["x"]},
            [{}],
        ),
    ],
    ids=["classes", "groups", "weights", "full", "entities", "numbers", "gaussian"],
)
def test_a_loaded_predictor_gives_the_same_bits(server, tmp_path, first, later, spec, rules):
    predictor = server.fit(first, **spec)
    for settings in rules:
        model = loaded(server, predictor, tmp_path)
        assert_same_as_service(server, predictor, model, later, settings)


@pytest.mark.parametrize(
    ("estimator", "task", "first", "later"),
    [
        (ConformalEClassifier, "classification", CLASSES, LATER_CLASSES),
        (ConformalERegressor, "regression", NUMBERS, LATER_NUMBERS),
    ],
)
def test_so_does_an_estimator(server, estimator, task, first, later):
    shared = {"folds": 2, "group_by": ["colour"]}
    predictor = server.fit(first, task=task, seed=0, **shared)
    model = estimator(**shared).fit(*split(first))
    assert_same_as_service(server, predictor, model, later, CONFORMAL)


def test_so_does_a_pickle_of_more_scores_than_a_block_holds(server, tmp_path):
    predictor = server.fit(data.probability_rows(200), learner="probabilities")
    rows, path = (
        data.probability_rows(BLOCK_STEPS + 40, 1),
        server.session(predictor, seed=1, **CONFORMAL),
    )
    session = loaded(server, predictor, tmp_path).start_session(seed=1, **CONFORMAL)
    for part in (rows[:50], rows[50:-20], rows[-20:]):
        session = reloaded(session)
        reply = server.post(path + "/observations", rows=part)
        assert session.observe(*split(part)) == reply["steps"]
        assert session.figures() == served_figures(reply["session"])


def test_it_takes_the_settings_of_the_service():
    taken = inspect.signature(ConformalEClassifier().start_session).parameters
    defaults = {name: parameter.default for name, parameter in taken.items()}
    assert defaults == SessionSettings().model_dump(exclude={"id_column"})


def arrays(count, seed):
    """Classes that are numbers, and that sort otherwise as texts."""
    X, y = split(data.make_rows(count, seed, labels=(2, 10, 30)))
    return X[["x", "weight"]].to_numpy(), y.to_numpy()


NEW, TRUTH = arrays(400, 1)


@pytest.fixture(scope="module")
def model():
    return ConformalEClassifier(LogisticRegression(), folds=3).fit(*arrays(300, 0))


def test_around_an_own_model_it_gives_the_figures_of_that_model_s_output(server):
    fitted, (X, y) = LogisticRegression().fit(*arrays(200, 2)), arrays(300, 0)

    def output(X, y):
        rows = zip(fitted.predict_proba(X).tolist(), y.tolist(), strict=True)
        return [
            dict(zip(("2", "10", "30"), row, strict=True)) | {"label": label} for row, label in rows
        ]

    path = server.session(server.fit(output(X, y), learner="probabilities"), **CONFORMAL)
    session = ConformalEClassifier(fitted, prefit=True).fit(X, y).start_session(**CONFORMAL)
    served = server.post(path + "/steps", rows=output(NEW, TRUTH))["steps"]
    sets = [list(map(int, step["prediction_set"])) for step in served]
    assert [step["prediction_set"] for step in session.predict(NEW)] == sets
    for places in np.split(np.random.default_rng(0).permutation(400), 4):
        session = reloaded(session)
        labels = [{"step": at + 1, "label": int(TRUTH[at])} for at in places.tolist()]
        reply = server.post(path + "/labels", labels=labels)
        e_values = [step["e_value"] for step in session.label(TRUTH[places], steps=places + 1)]
        # These two fits shuffle their rows differently, and so sum their scores in another order.
        assert e_values == pytest.approx([step["e_value"] for step in reply["steps"]], rel=1e-12)
    for name in ("count", "error_rate", "average", "capped_average", "truncated_average"):
        assert session.figures()[name] == pytest.approx(reply["session"][name], rel=1e-12)


@pytest.mark.parametrize("task", ["classes", "numbers"])
def test_a_late_label_meets_the_outputs_that_each_own_fold_gave(model, task):
    y = TRUTH
    if task == "numbers":
        model, y = ConformalERegressor(LinearRegression()).fit(*arrays(300, 0)), TRUTH * 1.0
    at_once, late = model.start_session(seed=1), model.start_session(seed=1)
    expected = [step["e_value"] for step in at_once.observe(NEW, y)]
    steps = late.predict(NEW)
    assert [step["e_value"] for step in late.label(y[::-1], steps=steps[::-1])] == expected
    assert late.figures()["drift"] == at_once.figures()["drift"]


def test_answers_hold_the_user_s_own_classes_and_ids(model):
    steps = model.start_session(0.1).predict(NEW[:50], ids=pd.RangeIndex(7, 57))
    classes = model.classes_.tolist()
    assert [step["id"] for step in steps] == list(range(7, 57))
    assert [step["label"] for step in steps] == model.predict(NEW[:50]).tolist()
    e_values = [[step["e_values"][own] for own in classes] for step in steps]
    assert e_values == model.predict_e(NEW[:50]).tolist()
    sets = [[own in step["prediction_set"] for own in classes] for step in steps]
    assert sets == model.predict_set(NEW[:50], 0.1).tolist()


def test_groups_names_the_entities():
    (X, y), (new, truth) = split(PATIENTS), split(LATER_PATIENTS)
    model = ConformalEClassifier(LogisticRegression()).fit(X[["x"]], y, groups=X["patient"])
    session = model.start_session()
    with pytest.raises(ValueError, match="entity in groups"):
        session.predict(new[["x"]])
    steps = session.observe(new[["x"]], truth, groups=new["patient"])
    is_first = ~new["patient"].duplicated() & ~new["patient"].isin(X["patient"])
    assert [step["counted"] for step in steps] == is_first.tolist()
    assert session.figures()["repeats"] == (~is_first).sum()


def test_chosen_labels_are_noticed_around_an_own_model(model):
    session = model.start_session(seed=0)
    is_unsure = model.predict_proba(NEW).max(axis=1) < 0.7
    with pytest.warns(UserWarning, match="the model was sure of none"):
        for at in np.flatnonzero(is_unsure)[:64]:
            session.observe(NEW[at : at + 1], TRUTH[at : at + 1])
    assert data.codes(session.figures()["warnings"]) == {"selective_labels"}


def test_a_session_and_its_estimator_leave_each_other_alone(model):
    model = copy.deepcopy(model)
    before = model.predict_e(NEW)
    session, twin = model.start_session(seed=1), reloaded(model.start_session(seed=1))
    assert session.observe(NEW[:200], TRUTH[:200]) == twin.observe(NEW[:200], TRUTH[:200])
    assert np.array_equal(model.predict_e(NEW), before)
    model.fit(NEW[:, :1], TRUTH > 2)
    assert session.observe(NEW[200:], TRUTH[200:]) == twin.observe(NEW[200:], TRUTH[200:])


def test_changing_an_answer_or_a_copy_changes_no_session(model):
    session, twin = model.start_session(seed=1), model.start_session(seed=1)
    twin.predict(NEW[:20])
    for step in session.predict(NEW[:20]):
        step["prediction_set"].clear(), step["e_values"].clear()
    copy.copy(session).label(TRUTH[20:40], steps=range(1, 21))
    for own in (session, twin):
        own.label(TRUTH[:20], steps=range(1, 21))
    assert session.figures() == twin.figures()


def warnings_as_errors(session):
    with warnings.catch_warnings(action="error"):
        session.observe(NEW[:3], [2, 10, 99])


REFUSALS = {
    "already has another label": lambda s: s.label([TRUTH[12], 99], steps=[13, 1]),
    "Step 12 already has another": lambda s: s.label([2, 10], steps=[12, 12]),
    "no step 21": lambda s: s.label([2, 2], steps=[12, 21]),
    "no step 0": lambda s: s.label(2, steps=0),
    "or their numbers, not 12.5": lambda s: s.label([2], steps=[12.5]),
    "either steps or ids": lambda s: s.label([2]),
    "each of the 2 steps": lambda s: s.label([2], steps=[12, 13]),
    "no steps to label": lambda s: s.label([], steps=[]),
    "no label at position 1": lambda s: s.label([2, None], steps=[12, 13]),
    "no label at position 0": lambda s: s.label([None], ids=[12]),
    "no label at position 2": lambda s: s.observe(NEW[:3], [2, 2, np.nan]),
    "each of the 3 rows of X": lambda s: s.observe(NEW[:3], [2]),
    "No step has any of the ids": lambda s: s.label([2], ids=["nobody"]),
    "already has the id '3'": lambda s: s.observe(NEW[:2], [2, 2], ids=[77, 3]),
    "both have the id": lambda s: s.predict(NEW[:2], ids=[77, 77]),
    "Row 2 has no id": lambda s: s.predict(NEW[:2], ids=[77, None]),
    "one id for each": lambda s: s.predict(NEW[:2], ids=[77]),
    "fitted without any": lambda s: s.predict(NEW[:2], groups=[1, 2]),
    "unknown label": warnings_as_errors,
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refused_call_changes_nothing(model, cause):
    session = model.start_session(seed=1, **CONFORMAL)
    session.predict(NEW[:20], ids=range(20))
    session.label(TRUTH[:10], ids=range(10))
    twin = reloaded(session)
    with pytest.raises(UserWarning if cause == "unknown label" else ValueError, match=cause):
        REFUSALS[cause](session)
    for call in (
        lambda own: own.label(TRUTH[:20], steps=range(1, 21)),
        lambda own: own.observe(NEW[20:30], TRUTH[20:30], ids=range(70, 80)),
        lambda own: own.figures(),
    ):
        assert call(session) == call(twin)


def test_so_does_one_that_fails_after_some_of_its_rows_were_learned():
    first = data.probability_rows(60)
    X, y = split(first)
    model = ConformalEClassifier("probabilities", group_by=["y"]).fit(X[["a", "b", "c"]], y)
    session, (new, truth) = model.start_session(seed=1), split(data.probability_rows(900, 1))
    new = new[["a", "b", "c"]]
    session.observe(new[:20], truth[:20])
    twin = reloaded(session)
    with pytest.raises(ValueError, match="would take the session past"):
        session.observe(new, [*truth[:50], *map(str, range(850))])
    assert session.observe(new[20:40], truth[20:40]) == twin.observe(new[20:40], truth[20:40])
    assert session.figures() == twin.figures()


def test_a_file_of_outcomes_may_hold_other_cases_and_blanks(model):
    session = model.start_session()
    session.predict(NEW[:3], ids=["a", "b", "c"])
    with pytest.warns(UserWarning) as caught:
        steps = session.label([2, None, 2, 2], ids=["c", "b", "z", "a"])
    assert [step["id"] for step in steps] == ["a", "c"] and session.figures()["pending"] == 1
    assert ["'z'" in str(own.message) for own in caught] == [True, False]
    assert {own.filename for own in caught} == {__file__}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"epsilon": 1}, "epsilon: "),
        ({"set_rule": "best"}, "set_rule: .*'adaptive'"),
        ({"cap": math.inf}, "cap: "),
        ({"seed": -1}, "seed: "),
        ({"steps_waiting": 5}, "needs the `set_rule` 'adaptive'"),
    ],
)
def test_bad_settings_are_named(model, settings, cause):
    with pytest.raises(ValueError, match=cause):
        model.start_session(**settings)


def test_it_needs_a_fit():
    with pytest.raises(NotFittedError):
        ConformalERegressor().start_session()


def test_threads_never_share_a_step(model):
    session = model.start_session()
    with ThreadPoolExecutor(4) as pool:
        made = pool.map(lambda at: session.observe(NEW[at : at + 1], TRUTH[at]), range(200))
    assert sorted(step["step"] for [step] in made) == list(range(1, 201))
    assert session.figures()["count"] == 200

"""A true label is recorded only where it is known, and is read in one way on every route."""

import numpy as np
import pytest

SPLIT = {"method": "split", "features": ["x"]}
X = np.random.default_rng(0).normal(size=120).round(2).tolist()


def training_file(labels, separator=","):
    rows = zip(
        [str(x).replace(".", ",") if separator == ";" else x for x in X], labels, strict=True
    )
    return "".join(f"{x}{separator}{label}\n" for x, label in [("x", "label"), *rows])


def fit_classes(server, names, **spec):
    labels = [names[x > 0] for x in X]
    return server.fit(training_file(labels), learner="logistic_regression", **SPLIT, **spec)


def fit_doses(server, separator):
    doses = [f"{2 + x / 2:.2f}".replace(".", "," if separator == ";" else ".") for x in X]
    content = training_file(doses, separator)
    return server.fit(content, task="regression", learner="linear_regression", **SPLIT)


@pytest.fixture(scope="module")
def yes_or_no(server):
    return fit_classes(server, ["no", "yes"])


@pytest.fixture(scope="module")
def doses(server):
    """By the separator of the training file. The one with semicolons has decimal commas."""
    return {separator: fit_doses(server, separator) for separator in ",;"}


def waiting(server, predictor):
    session = server.session(predictor, id_column="id")
    server.post(session + "/steps", rows=[{"id": id, "x": 0.5} for id in (1, 2, 3)])
    return session


def send_file(server, session, content, **options):
    dataset = server.upload(content, **options)
    return server.client.post(session + "/labels", json={"dataset_id": dataset["id"]})


def recorded(server, session):
    return [step["label"] for step in server.get(session + "/steps")["items"]]


def test_a_step_marked_na_waits_for_a_later_file(server, yes_or_no):
    session = waiting(server, yes_or_no)
    monday = send_file(server, session, "id,label\n1,yes\n2,NA\n3,#n/a\n").json()
    assert [warning["code"] for warning in monday["warnings"]] == ["unlabelled_rows"]
    assert recorded(server, session) == ["yes", None, None]
    send_file(server, session, "id,label\n1,yes\n2,no\n3,yes\n").raise_for_status()
    assert recorded(server, session) == ["yes", "no", "yes"]


@pytest.mark.parametrize("label", ["NA", " "])
def test_na_is_refused_wherever_a_blank_is(server, yes_or_no, label):
    session = waiting(server, yes_or_no)
    for path, body in {
        "/labels": {"labels": [{"step": 1, "label": label}]},
        "/observations": {"rows": [{"id": 4, "x": 1, "label": label}]},
    }.items():
        assert server.client.post(session + path, json=body).json()["code"] == "missing_label"
    assert recorded(server, session) == [None] * 3


def test_a_report_leaves_out_na_but_counts_an_unknown_label(server, yes_or_no):
    rows = [{"x": 2, "label": label} for label in ("yes", "NA", "maybe")]
    report = server.post(f"/v1/predictors/{yes_or_no['id']}/evaluate", rows=rows)
    assert (report["row_count"], report["coverage"]) == (2, 0.5)


def test_na_is_a_label_where_training_had_it(server):
    session = waiting(server, fit_classes(server, ["EU", "NA"]))
    send_file(server, session, "id,label\n1,NA\n2,EU\n3,\n").raise_for_status()
    assert recorded(server, session) == ["NA", "EU", None]


def test_na_in_only_the_held_out_rows_is_not_scored(server):
    content = training_file([*(["no", "yes"][x > 0] for x in X[:-2]), "NA", "NA"])
    predictor = server.fit(content, learner="logistic_regression", in_time_order=True, **SPLIT)
    assert predictor["evaluation"]["row_count"] == 24 - 2


@pytest.mark.parametrize(
    ("training", "content", "options", "label"),
    [
        (",", "id;label\n1;1,500\n2;2,250\n", {"decimal": ","}, 1.5),
        (",", "id;label\n1;1,500\n2;2,25\n", {}, 1.5),
        (",", 'id,label\n1,"1,500"\n2,"2,250"\n', {}, 1500),
        (";", "id;label\n1;1,500\n2;2,250\n", {}, 1.5),
        (";", "id,label\n1,1.500\n2,2.250\n", {}, 1.5),
    ],
)
def test_a_mark_that_something_settles(server, doses, training, content, options, label):
    session = waiting(server, doses[training])
    send_file(server, session, content, **options).raise_for_status()
    assert recorded(server, session)[0] == label


@pytest.mark.parametrize(
    ("training", "content"),
    [(",", "id;label\n1;1,500\n2;2,250\n"), (";", 'id,label\n1,"1,500"\n2,"2,250"\n')],
)
def test_a_mark_that_nothing_settles_is_refused(server, doses, training, content):
    session = waiting(server, doses[training])
    refusal = send_file(server, session, content)
    assert refusal.status_code == 422
    assert "`decimal=,`" in refusal.json()["detail"]
    assert recorded(server, session) == [None] * 3


def test_no_route_guesses_a_comma(server, doses):
    classes = fit_classes(server, ["1.5", "2.5"])
    for predictor in (doses[","], classes):
        session, rows = waiting(server, predictor), [{"id": 1, "x": 1, "label": "1,500"}]
        for path, body in [
            (session + "/labels", {"labels": [{"step": 1, "label": "1,500"}]}),
            (session + "/labels", {"rows": rows}),
            (session + "/observations", {"rows": rows}),
            (f"/v1/predictors/{predictor['id']}/evaluate", {"rows": rows}),
        ]:
            assert (
                "decimal or for thousands" in server.client.post(path, json=body).json()["detail"]
            )

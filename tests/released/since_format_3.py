"""What format 3 added, for `record` to keep: policies, deciding sessions, refits and names."""

import pickle

import numpy as np
from sklearn.linear_model import LogisticRegression

from epredict import ConformalEClassifier
from tests.released.since_format_2 import LINEAR, NUMBERS, SPLIT
from tests.support import data

BY_LABEL = {"rates": {"a": 0.15, "b": 0.2}, "miss_rates": {"c": 0.3}}
WITHIN = {"false_discovery_rate": 0.2, "tolerance": {"absolute": 5}}
AUDITED = {"audit_rate": 0.5}


def written_rows(count, seed=0):
    """Columns whose reading a predictor must remember, and rows that only teach."""
    return [
        row
        | {
            "mass": f"{10 * row['weight']:.1f} kg",
            "seen": f"2024-03-{at % 28 + 1:02} {at % 24:02}:30",
        }
        | {"fair": at % 5 > 0}
        for at, row in enumerate(data.make_rows(count, seed))
    ]


KINDS = [
    (written_rows, LINEAR | {"calibration_column": "fair"}),
    (data.make_rows, LINEAR | {"label_shares": {"a": 0.4, "b": 0.3, "c": 0.3}}),
]


def with_cases(rows):
    return [row | {"case": f"c{at}"} for at, row in enumerate(rows)]


def requests_about_deciding(server, name, make, spec, policy, wrong):
    """A session that has paused and been corrected, whose refit has taken the predictor's name."""
    predictor, rows = server.fit(make(2000), name=name, **spec), with_cases(make(500, seed=1))
    settings = {"id_column": "case", "seed": 0, "name": f"{name}-desk"}
    session = server.session(predictor, policy=policy | AUDITED, **settings)
    server.post(session + "/observations", rows=rows[:40])
    server.post(session + "/observations", rows=[row | {"label": wrong} for row in rows[40:160]])
    server.post(session + "/observations", rows=rows[160:240])
    assert "paused" in [event["type"] for event in server.get(session + "/events")["items"]]
    server.post(session + "/steps", rows=rows[240:250])
    server.post(session + "/labels", rows=rows[240:243], reviewer="desk 1")
    correction = {"label": "none of these", "reviewer": "desk 2"}
    server.client.put(session + "/steps/241/label", json=correction).raise_for_status()
    server.client.delete(session + "/steps/250").raise_for_status()
    refit = server.post(session + "/refit?wait=200")
    server.post(f"/v1/predictors/{refit['id']}/promote")
    path, asked = f"/v1/predictors/{predictor['id']}", {"rows": rows[-6:]}
    return [
        *(("GET", f"{session}/{end}", None) for end in ("steps", "queue", "events", "report")),
        ("GET", f"/v1/sessions/{name}-desk", None),
        ("GET", f"/v1/predictors/{name}", None),
        ("GET", f"/v1/predictors/{name}/history", None),
        ("POST", f"/v1/predictors/{refit['id']}/predict", asked),
        ("POST", path + "/predict", asked | {"explain": True}),
        ("POST", path + "/select", asked | policy | {"standing": True}),
        ("POST", session + "/labels", {"rows": rows[243:249]}),
        ("POST", session + "/observations", {"rows": rows[250:]}),
    ]


def requests_about_sessions(server):
    numbers = NUMBERS | SPLIT | {"learner": "linear_regression"}
    return [
        *requests_about_deciding(server, "kinds", data.make_rows, LINEAR, BY_LABEL, "c"),
        *requests_about_deciding(server, "sums", data.number_rows, numbers, WITHIN, 1000),
    ]


def arrays(count, seed):
    rows = data.make_rows(count, seed)
    return np.array([[row["x"], row["weight"]] for row in rows]), [row["label"] for row in rows]


def pickled_session():
    model = ConformalEClassifier(LogisticRegression(), folds=2).fit(*arrays(1000, 0))
    session = model.start_session(policy=BY_LABEL | AUDITED, seed=0)
    session.observe(*arrays(100, 1))
    session.predict(arrays(10, 2)[0])
    return pickle.dumps(session)


def session_answers(pickled):
    session = pickle.loads(pickled)
    waiting, labels = session.queue(), arrays(10, 2)[1]
    session.label([labels[step - 101] for step in waiting], steps=waiting)
    steps = session.observe(*arrays(100, 3))
    decisions = [[step["decision"], step["e_value"]] for step in steps]
    return {"waiting": waiting, "decisions": decisions, "figures": session.figures()}

"""Refitting from a session, comparing, and moving a name."""

import json
import sqlite3
import time
from contextlib import closing

import pandas as pd
import pytest

import epredict
from epredict.service.names import with_takeover
from tests.released.record import RELEASED, unpack
from tests.support import data, worked
from tests.support.data import QUICK, codes, make_rows
from tests.support.replies import refusal
from tests.test_three_faces import command

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

POLICY = {"false_discovery_rate": 0.2, "audit_rate": 0.3}


def review(server, path, rows, skip=()):
    """Issue the rows, and label those that go to a person."""
    steps = server.post(path + "/steps", rows=rows)["steps"]
    pairs = [
        (own, row) for own, row in zip(steps, rows, strict=True) if own["decision"] != "automatic"
    ]
    labels = [
        {"step": own["step"], "label": row["label"]}
        for own, row in pairs
        if own["step"] not in skip
    ]
    server.post(path + "/labels", labels=labels)


def rows_of(server, predictor):
    return server.get(f"/v1/datasets/{predictor['dataset_id']}/rows", limit=10_000)["rows"]


def test_a_refit_teaches_with_everything_and_calibrates_on_the_latest_stretch(server):
    def cases(count, seed):
        return [row | {"case": f"{seed}-{n}"} for n, row in enumerate(make_rows(count, seed))]

    spec = QUICK | {
        "group_by": ["colour"],
        "seed": 7,
        "score": "inverse_probability",
        "holdout_fraction": 0.1,
    }
    old = server.fit(cases(900, 0), name="refitted", features=["x", "z"], **spec)
    path = server.session(old, policy=POLICY, id_column="case", seed=0)
    review(server, path, cases(100, 1))
    review(server, path, [row | {"label": "d", "z": 8 + row["weight"]} for row in cases(100, 2)])
    assert server.get(path)["automation"]["pauses"] == 1
    for seed in (3, 4):
        review(server, path, cases(200, seed))
    review(server, path, cases(100, 5), skip=range(601, 650))

    new = server.post(path + "/refit?wait=200")
    steps = {own["id"]: own for own in server.get(path + "/steps", limit=1000)["items"]}
    is_test = {
        id: 200 < s["step"] <= 600 and (s["sampled"] or s["threshold"] is None)
        for id, s in steps.items()
    }
    expected = {
        id: "test" if is_test[id] else "review" for id, own in steps.items() if own["label"]
    }
    sources = {row["case"]: row["source"] for row in rows_of(server, new)}
    assert sources == {row["case"]: "training" for row in cases(900, 0)} | expected
    tests = sum(is_test.values())
    assert new["origin"] == {
        "session_id": path.rpartition("/")[2],
        "predictor_id": old["id"],
        "training_rows": 900,
        "review_rows": len(expected) - tests,
        "test_rows": tests,
        "left_out_rows": 0,
    }
    assert 200 < tests < 400 and new["calibration_sizes"][0] == pytest.approx(0.81 * tests, abs=2)
    for name in (
        "name",
        "features",
        "learner",
        "learner_params",
        "group_names",
        "seed",
        "score",
        "holdout_fraction",
    ):
        assert new[name] == old[name]
    assert new["labels"] == ["a", "b", "c", "d"] and "labels_waiting" in codes(new["warnings"])
    assert not new["is_live"] and server.get("/v1/predictors/refitted")["id"] == old["id"]
    answer = server.predict(new, [cases(1, 9)[0] | {"z": 8.5}])
    assert answer["predictions"][0]["label"] == "d" and "not exact" in answer["guarantee"]
    for probation, says_so in ((False, True), (True, False)):
        session = server.get(server.session(new, policy={"probation": probation}))
        assert ("not exact" in session["automation"]["guarantee"]) == says_so
    file = server.client.get(f"/v1/predictors/{new['id']}/file").content
    moved = server.client.post("/v1/predictors/import", content=file).json()
    assert server.predict(moved, cases(1, 9))["guarantee"] == answer["guarantee"]
    again = server.post("/v1/predictors?wait=200", dataset_id=new["dataset_id"], **new["requested"])
    assert again["calibration_sizes"] == new["calibration_sizes"]


def test_a_refit_goes_on_without_its_training_rows(server):
    old = server.fit(data.number_rows(300), **data.QUICK_REGRESSION)
    path = server.session(old, policy=POLICY | {"tolerance": {"absolute": 2}})
    before = server.get("/v1/datasets")["total"]
    refusal(server.client.post(path + "/refit"), 409, "no_labelled_rows")
    review(server, path, data.number_rows(300, 1))
    server.client.delete(f"/v1/datasets/{old['dataset_id']}")
    new = server.post(path + "/refit?wait=200", name="fresh")
    assert new["origin"]["training_rows"] == 0 and "training_rows_gone" in codes(new["warnings"])
    assert new["name"] == "fresh" and server.get("/v1/datasets")["total"] == before


def test_steps_with_no_number_are_read_from_a_file_and_left_out_of_new_fits(server):
    old = server.fit(data.number_rows(300), **data.QUICK_REGRESSION)
    policy = {"tolerance": {"absolute": 2}, "audit_rate": 1, "probation": True}
    path = server.session(old, policy=policy, id_column="case")
    server.post(path + "/steps", rows=[r | {"case": n} for n, r in enumerate(data.number_rows(30))])
    # Most rows say it, so the upload does not take the column for numbers.
    lines = [f"{n};{'None of these' if n % 3 else f'{n},25'}" for n in range(30)]
    outcomes = server.upload("\n".join(["case;label", *lines]).encode(), decimal=",")
    server.post(path + "/labels", dataset_id=outcomes["id"])
    labels = [step["label"] for step in server.get(path + "/steps")["items"]]
    assert labels == ["none of these" if n % 3 else n + 0.25 for n in range(30)]
    assert server.post(path + "/dataset")["row_count"] == 10
    new = server.post(path + "/refit?wait=200")
    assert (new["origin"]["test_rows"], new["origin"]["left_out_rows"]) == (10, 20)
    assert "rows_without_a_number" in codes(new["warnings"])


def test_no_teaching_row_of_a_refit_shares_a_tested_entity(server):
    old = server.fit(data.patient_rows(40), entity_column="patient", **QUICK)
    path, visits = server.session(old, policy={"probation": True}), data.patient_rows(30, 1)
    review(server, path, visits)
    new = server.post(path + "/refit?wait=200")
    assert (new["origin"]["test_rows"], new["origin"]["left_out_rows"]) == (30, len(visits) - 30)
    assert new["entity_column"] == "patient" and "teaching_entities" not in codes(new["warnings"])


def test_entities_that_were_held_out_do_not_teach_when_they_come_back(server):
    visits = data.patient_rows(100)
    old = server.fit(visits, entity_column="patient", holdout_fraction=0.4, **QUICK)
    again = [row | {"x": row["x"] + 0.01} for row in visits]
    server.post((path := server.session(old)) + "/observations", rows=again)
    new = server.post(path + "/refit?wait=200")
    rows = rows_of(server, new)
    tested = {row["patient"] for row in rows if row["source"] == "test"}
    assert len(tested) == 40 == sum(row["patient"] in tested for row in rows)
    assert new["origin"]["left_out_rows"] == 2 * len(visits) - len(rows)


def test_copies_of_a_test_row_do_not_teach_where_duplicates_are_one(server):
    old = server.fit(make_rows(600), duplicates_as_one=True, **QUICK)
    path = server.session(old, policy=POLICY, seed=0)
    review(server, path, make_rows(200, 1) * 2 + make_rows(600)[:99])
    rows = rows_of(server, new := server.post(path + "/refit?wait=200"))
    tested = {row["x"] for row in rows if row["source"] == "test"}
    assert not tested & {row["x"] for row in rows if row["source"] != "test"}
    assert new["origin"]["left_out_rows"] and "teaching_twins" not in codes(new["warnings"])


def test_a_refit_of_an_import_keeps_its_order_and_says_which_steps_calibrate(server):
    old = server.fit(make_rows(99), labels=["c", "a", "b"], **QUICK)
    file = server.client.get(f"/v1/predictors/{old['id']}/file").content
    path = server.session(server.client.post("/v1/predictors/import", content=file).json())
    server.post(path + "/steps", rows=make_rows(1, 2))
    server.post(path + "/observations", rows=make_rows(60, 1))
    new = server.post(path + "/refit?wait=200")
    assert new["labels"] == ["c", "a", "b"] and new["origin"]["test_rows"] == 60
    [warning] = [own for own in new["warnings"] if own["code"] == "labels_waiting"]
    assert "The labelled steps calibrate" in warning["detail"]


def test_a_refit_of_your_own_model_calibrates_anew_or_says_why_not(server):
    old = server.fit(
        data.probability_rows(200), learner="probabilities", label_shares={"a": 0.5, "b": 0.3}
    )
    server.post((path := server.session(old)) + "/observations", rows=data.probability_rows(50, 1))
    new = server.post(path + "/refit?wait=200")
    assert new["calibration_sizes"] == [50] and new["label_shares"] is None
    assert "not exact" not in server.predict(new, data.probability_rows(1))["guarantee"]
    server.post(path + "/observations", rows=[data.probability_rows(1)[0] | {"label": "z"}])
    before = server.get("/v1/datasets")["total"]
    refusal(server.client.post(path + "/refit"), 422, "no_column_for_label")
    assert server.get("/v1/datasets")["total"] == before


def test_every_face_serves_all_the_rows_and_reports_on_the_earlier_fit(server, tmp_path):
    rows, new, spec = make_rows(200), make_rows(5, 1), {"folds": 2, "in_time_order": True}
    learned, earlier = (server.fit(rows, learn_from_holdout=own, **spec) for own in (True, False))
    expected = server.predict(server.fit(rows, folds=2), new)["predictions"]
    assert server.predict(learned, new)["predictions"] == expected
    report = learned["evaluation"]
    assert report["of_earlier_fit"] and "report_of_earlier_fit" in codes(learned["warnings"])
    assert report["mean_e_value"] == earlier["evaluation"]["mean_e_value"]

    (tmp_path / "rows").write_text(json.dumps(rows))
    flags = ["--label=label", "--in-time-order", "--fit=folds=2", "--fit=learn_from_holdout=true"]
    command("fit", tmp_path / "rows", "-o", tmp_path / "file", *flags)
    X = pd.DataFrame(rows)
    model = epredict.ConformalEClassifier(**spec, learn_from_holdout=True).fit(
        X.drop(columns="label"), X["label"]
    )
    loaded = epredict.load(tmp_path / "file")
    for face, own in ((model, model.evaluation_), (loaded, loaded._file.evaluation)):
        e_values = face.predict_e(pd.DataFrame(new).drop(columns="label"))
        assert e_values.tolist() == [list(row["e_values"].values()) for row in expected]
        assert own["of_earlier_fit"] and own["mean_e_value"] == report["mean_e_value"]


def test_every_face_compares_alike(server, tmp_path):
    rows, new, policy = (
        make_rows(900),
        make_rows(300, 1),
        {"false_discovery_rate": 0.2, "standing": True},
    )
    good, poor = (server.fit(rows, **QUICK, features=own) for own in (["x"], ["colour"]))
    served = server.post(
        f"/v1/predictors/{good['id']}/compare", other=poor["id"], rows=new, policy=policy
    )
    assert (served.pop("predictor_id"), served.pop("other_id")) == (good["id"], poor["id"])
    assert served["verdict"] == "better"
    files = [tmp_path / name for name in ("good", "poor", "new")]
    for file, own in zip(files, (good, poor), strict=False):
        file.write_bytes(server.client.get(f"/v1/predictors/{own['id']}/file").content)
    files[2].write_text(json.dumps(new))
    flags = "--standing", "--false-discovery-rate", 0.2
    assert json.loads(command("compare", *files, *flags, "--json")) == served
    assert "Better. The candidate settles more." in command("compare", *files, *flags)
    one, other = map(epredict.load, files[:2])
    assert one.compare(other, new, [row["label"] for row in new], policy=policy) == served


def test_a_name_moves_only_when_asked_and_can_go_back(server):
    def holder():
        return server.post(
            "/v1/predictors/moving/predict", rows=[make_rows(1)[0] | worked.ROWS[0]]
        )["predictor_id"]

    def promote(predictor):
        return server.post(f"/v1/predictors/{predictor['id']}/promote")

    waiting = server.fit(worked.CALIBRATION, **worked.SPEC, name="moving", live=False)
    refusal(server.client.get("/v1/predictors/moving"), 404)
    first = server.fit(make_rows(99), **QUICK, name="moving", features=["x"], group_by=["colour"])
    file = server.client.get(f"/v1/predictors/{waiting['id']}/file").content
    tried = server.client.post("/v1/predictors/import?name=moving&live=false", content=file).json()
    assert holder() == first["id"] and first["is_live"] and not tried["is_live"]
    assert "name_taken_over" not in codes(first["warnings"] + tried["warnings"])

    numbers = server.fit(
        data.number_rows(99), **data.QUICK_REGRESSION, name="moving", features=["z"]
    )
    [warning] = [own for own in numbers["warnings"] if own["code"] == "name_taken_over"]
    for words in (first["id"], "task is 'regression'", "need 'z'", "groups of 'colour'"):
        assert words in warning["detail"]
    assert holder() == numbers["id"]
    for own in (first, first, tried):
        assert promote(own)["is_live"] and holder() == own["id"]
    listed = server.get("/v1/predictors", name="moving")["items"]
    assert [own["id"] for own in listed if own["is_live"]] == [tried["id"]]
    server.client.delete(f"/v1/predictors/{tried['id']}")
    assert holder() == first["id"]

    history = server.get("/v1/predictors/moving/history")["items"]
    assert [(own["predictor_id"], own["reason"]) for own in history[::-1]] == [
        (first["id"], "fitted"),
        (numbers["id"], "fitted"),
        (first["id"], "promoted"),
        (tried["id"], "promoted"),
        (first["id"], "deleted"),
    ]
    assert [own["until"] for own in history] == [None] + [own["since"] for own in history[:-1]]
    assert server.get("/v1/predictors/moving/history", offset=2, limit=2)["items"] == history[2:4]


def test_a_fit_that_a_promotion_overtakes_does_not_claim_the_name(server):
    first = server.fit(make_rows(99), **QUICK, name="overtaken")
    spec = {"dataset_id": first["dataset_id"], "label_column": "label", "folds": 20}
    late = server.post("/v1/predictors", name="overtaken", **spec)
    server.post(f"/v1/predictors/{first['id']}/promote")
    assert "name_taken_over" in codes(late["warnings"])
    while late["status"] in ("queued", "fitting"):
        time.sleep(0.05)
        late = server.get(f"/v1/predictors/{late['id']}")
    assert not late["is_live"] and "name_taken_over" not in codes(late["warnings"])


def test_an_import_that_takes_a_name_says_what_callers_lose(server, worked_predictor):
    server.fit(make_rows(99, labels="abd"), **QUICK, name="imported-over")
    file = server.client.get(f"/v1/predictors/{worked_predictor['id']}/file").content
    taken = server.client.post("/v1/predictors/import?name=imported-over", content=file).json()
    assert "It lacks the labels 'd'" in taken["warnings"][-1]["detail"]
    assert "can hold the new labels 'c'" in taken["warnings"][-1]["detail"]
    file = server.client.get("/v1/predictors/imported-over/file").content
    moved = server.client.post("/v1/predictors/import", content=file).json()
    assert "name_taken_over" not in codes(moved["warnings"])
    refusal(
        server.client.post(f"/v1/predictors/{moved['id']}/promote"), 409, "predictor_has_no_name"
    )


def test_a_takeover_names_every_column_that_rows_now_need():
    rows = [row | {"who": n % 50} for n, row in enumerate(make_rows(99))]
    group = {"name": "some", "where": {"z": {"max": 1}, "label": "a"}, "weight_column": "weight"}
    spec = {"features": ["x"], "group_by": ["colour", "label"], "groups": [group]}
    new = data.plan_for(rows, **spec).plan
    assert new.columns == ["x", "colour", "z", "weight"]
    # Format 1 stored none of the fields that have a default.
    old = data.plan_for(rows, features=["x"]).plan.model_dump(exclude_defaults=True)
    earlier = {"id": "pr_1", "name": "n", "plan": old}
    [warning] = with_takeover([], earlier, new.model_dump() | {"entity_column": "who"})
    assert "pr_1. Rows now need 'colour', 'z', 'weight', 'who'. Promote" in warning["detail"]


def test_stored_names_and_sessions_go_on(start_server, tmp_path):
    folder = unpack(RELEASED / "format-2.tar.xz", tmp_path / "old")
    with closing(sqlite3.connect(folder / "epredict.db")) as database, database:
        database.execute("UPDATE predictors SET name = 'kept' WHERE position <= 2")
    server = start_server(folder, ready="/healthz", fit_worker=False)
    newer, older = server.get("/v1/predictors", name="kept")["items"]
    assert newer["is_live"] and server.get("/v1/predictors/kept/history")["total"] == 2
    assert server.post(f"/v1/predictors/{older['id']}/promote")["is_live"]
    session = server.get("/v1/sessions", predictor_id="kept")["items"][0]
    path = f"/v1/sessions/{session['id']}"
    [step] = server.get(path + "/steps", limit=1)["items"]
    for label in ("slip", step["label"]):
        mended = server.client.put(path + "/steps/1/label", json={"label": label}).json()["session"]
    assert mended["average"] == pytest.approx(session["average"]) and mended["input_drift"] is None
    assert [own["step"] for own in server.get(path + "/queue")["items"]] == [4]
    assert server.post(path + "/refit")["origin"]["test_rows"] == 3

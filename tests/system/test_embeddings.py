"""The learner `embedding`, with the real default encoder."""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import epredict
from epredict.learners.encoders import encoder, listing
from epredict.predictors import PredictorFile, read_predictor_file
from tests.support import data
from tests.support.replies import refusal
from tests.support.server import Process, clean_environment, eventually, free_port

NAME, _, REVISION = listing.USUAL.partition("@")
TRAIN, NEW = data.ticket_rows(240), data.ticket_rows(12, seed=1)
SPEC = {"learner": "embedding", "folds": 2}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """A copy of the default encoder, and one whose tokenizer differs by a byte."""
    files, root = listing.Listed(listing.USUAL).fetched(), tmp_path_factory.mktemp("encoders")
    for name, end in (("copy", b""), ("other", b"\n")):
        (root / name).mkdir()
        (root / name / "model.onnx").symlink_to(files.model)
        (root / name / "tokenizer.json").write_bytes(files.tokenizer.read_bytes() + end)
    return root


@pytest.fixture(scope="module")
def fitted(server, folders):
    return server.fit(TRAIN, holdout_fraction=0.2, **SPEC)


@pytest.fixture(scope="module")
def file(server, fitted):
    return server.client.get(f"/v1/predictors/{fitted['id']}/file").content


@pytest.fixture
def no_hub(tmp_path):
    """Nothing is cached, and nothing listens where the hub should be."""
    return {
        "HF_HOME": str(tmp_path / "hub"),
        "HF_HUB_CACHE": str(tmp_path / "hub"),
        "HF_ENDPOINT": f"http://127.0.0.1:{free_port()}",
    }


@pytest.fixture
def encoded(monkeypatch):
    """Each text that this process encodes."""
    texts, encode = [], encoder.Encoder.__call__
    monkeypatch.setattr(
        encoder.Encoder, "__call__", lambda own, new: texts.extend(new) or encode(own, new)
    )
    return texts


def e_values(reply):
    return [list(own["e_values"].values()) for own in reply["predictions"]]


def test_it_knows_words_that_training_never_had():
    kinds = {
        "animal": ["dog", "cat", "horse", "cow", "sheep", "rabbit", "lion", "goat"],
        "vehicle": ["car", "truck", "bus", "train", "van", "bicycle", "taxi", "tram"],
    }
    frames = ["I saw a {}", "look at that {} there", "the {} was outside", "whose {} is this"]
    rows = [(f.format(w), kind) for kind, words in kinds.items() for w in words for f in frames]
    model = epredict.ConformalEClassifier("embedding", folds=2).fit(*zip(*rows, strict=True))
    new = [f"I saw a {word}" for word in ("zebra", "puppy", "donkey", "motorbike", "jeep", "SUV")]
    assert model.predict(new).tolist() == 3 * ["animal"] + 3 * ["vehicle"]


def test_the_predictor_names_its_encoder(server, fitted, folders):
    content = b"".join(
        (folders / "copy" / own).read_bytes() for own in ("model.onnx", "tokenizer.json")
    )
    named = fitted["encoder"], fitted["encoder_revision"], fitted["encoder_sha256"]
    assert named == (NAME, REVISION, hashlib.sha256(content).hexdigest())
    assert server.get("/v1/learners")["encoders"] == [NAME]
    unlisted = fitted["requested"] | {"dataset_id": fitted["dataset_id"], "encoder": "some/other"}
    refusal(server.client.post("/v1/predictors", json=unlisted), 422, "unknown_encoder")


def test_a_row_gets_the_same_answer_alone_and_in_any_batch(server, fitted):
    first = NEW[0]["message"]
    odd = [first.upper(), f" {first}  ", None, "", "\U0001f600 \u4e2d", "a " * 6000, 7]
    rows = [NEW[0] | {"message": own} for own in odd] + NEW
    together = e_values(server.predict(fitted, rows))
    assert together == [e_values(server.predict(fitted, [row]))[0] for row in rows]
    assert together[0] == together[1] == together[len(odd)] != together[2]


def test_only_the_start_of_a_long_text_is_encoded(fitted):
    loaded = encoder.load_encoder(encoder.identify_encoder(NAME))
    starts = ["word " * count for count in (encoder.MAX_TOKENS - 3, encoder.MAX_TOKENS - 2)]
    vectors = loaded([start + end for start in starts for end in ("cat", "bus")])
    assert (vectors[0] != vectors[1]).any() and (vectors[2] == vectors[3]).all()


def test_the_library_agrees_and_encodes_each_text_once(server, fitted, file, tmp_path, encoded):
    expected, train = e_values(server.predict(fitted, NEW)), pd.DataFrame(TRAIN)
    model = epredict.ConformalEClassifier("embedding", folds=2, holdout_fraction=0.2)
    model.fit(train, train.pop("label"))
    assert sorted(encoded) == sorted({row["message"] for row in TRAIN})
    np.testing.assert_allclose(model.predict_e(pd.DataFrame(NEW).drop(columns="label")), expected)
    (tmp_path / "file").write_bytes(file)
    assert epredict.load(tmp_path / "file").predict_e(NEW).tolist() == expected
    assert len(encoder._loaded) == 1


def test_a_fold_learns_nothing_from_its_calibration_rows():
    prepared = data.prepare_rows(TRAIN, learner="embedding", method="split")
    matrix, labels = prepared.matrix.copy(), prepared.labels.copy()
    calibrating, first = prepared.fold(0).calibration, prepared.fold(0).training[0]
    matrix[calibrating], labels[calibrating] = matrix[first], labels[first]
    changed = prepared.model_copy(update={"matrix": matrix, "labels": labels})
    outputs = [data.probabilities(data.fit_prepared(own), NEW) for own in (prepared, changed)]
    np.testing.assert_array_equal(*outputs)


def test_a_number_with_two_texts_reasons_a_session_and_a_refit(server):
    def rows(count, seed):
        notes = [row["message"] for row in data.ticket_rows(count, seed + 50)]
        return [
            row | {"note": note, "label": 10.0 * (row["label"] == "billing") + at % 3}
            for at, (row, note) in enumerate(zip(data.ticket_rows(count, seed), notes, strict=True))
        ]

    old = server.fit(rows(240, 0), task="regression", learn_from_holdout=True, **SPEC)
    assert old["evaluation"]["mean_absolute_error"] < 2.5 and old["encoder_revision"] == REVISION
    [answer] = server.predict(
        old, [NEW[0] | {"note": None, "message": "refund my invoice"}], explain=True
    )["predictions"]
    assert answer["reasons"][0]["column"] == "message" and answer["value"] > 6
    many = {"rows": rows(40, 1), "explain": True}
    reply = server.client.post(f"/v1/predictors/{old['id']}/predict", json=many)
    assert "at most 25 rows" in refusal(reply, 422, "too_many_rows")
    server.post((path := server.session(old)) + "/observations", rows=rows(40, 1))
    assert server.post(path + "/refit?wait=200")["encoder_sha256"] == old["encoder_sha256"]


def test_it_runs_offline_from_a_folder_and_refuses_any_other(
    server, fitted, file, folders, start_server, no_hub
):
    listed = f"{folders / 'other'},{folders / 'copy'}"
    offline = start_server(encoders=listed, env=no_hub)
    assert offline.get("/v1/learners")["encoders"] == ["other", "copy"]
    imported = offline.client.post("/v1/predictors/import", content=file).json()
    assert e_values(offline.predict(imported, NEW)) == e_values(server.predict(fitted, NEW))
    own = offline.fit(TRAIN[:60], **SPEC)
    assert (own["encoder"], own["encoder_revision"]) == ("other", None)

    exported = offline.client.get(f"/v1/predictors/{own['id']}/file").content
    reply = server.client.post("/v1/predictors/import", content=exported)
    assert own["encoder_sha256"] in refusal(reply, 409, "encoder_not_listed")
    offline.stop()
    offline.settings["encoders"] = folders / "copy"
    offline.start().wait_until_ready()
    reply = offline.client.post(f"/v1/predictors/{own['id']}/predict", json={"rows": NEW})
    refusal(reply, 409, "encoder_not_listed")
    assert not Path(no_hub["HF_HOME"]).exists()


def test_a_file_chooses_no_download_and_no_shape(file, tmp_path, monkeypatch):
    def altered(**changes):
        (path := tmp_path / "file").write_bytes(file)
        fields = read_predictor_file(path).model_dump()
        for fold in fields["folds"]:
            fold["model"] |= changes
        path.write_bytes(PredictorFile(**fields).to_bytes())
        return path

    asked, from_hub = [], listing.Listed._from_hub
    monkeypatch.setattr(
        listing.Listed,
        "_from_hub",
        lambda own, **how: asked.append((own.entry, how)) or from_hub(own, **how),
    )
    for name in (NAME, "some/other"):
        with pytest.raises(ValueError, match="takes no other"):
            epredict.load(altered(encoder={"name": name, "revision": "main", "sha256": "0" * 64}))
    assert asked and all(own == (listing.USUAL, {"local_files_only": True}) for own in asked)
    with pytest.raises(ValueError, match="dense_weights has the wrong shape"):
        epredict.load(altered(dense_weights=np.zeros((383, 3), np.float32)))


def test_each_fault_of_an_encoder_fails_the_fit_with_its_cause(folders, start_server, no_hub):
    shutil.copytree(folders / "copy", broken := folders / "broken", symlinks=True)
    (broken / "tokenizer.json").write_text("{}")
    server = start_server(encoders=f"{NAME},{broken},{folders / 'absent'}", env=no_hub)
    expected = {
        NAME: ("encoder_download_failed", "could not be downloaded: ConnectError"),
        "broken": ("invalid_encoder", "cannot be used"),
        "absent": ("invalid_encoder", "must hold tokenizer.json"),
    }
    for name, (code, words) in expected.items():
        error = server.wait_for_fit(server.fit(TRAIN[:60], 0, encoder=name, **SPEC))["error"]
        assert error["code"] == code and words in error["detail"], error


def test_workers_share_the_encoding_which_shows_progress_and_can_be_cancelled(
    folders, start_server, started, postgres, no_hub, tmp_path
):
    common = {"database_url": postgres.new_database(), "files_url": tmp_path / "files"}
    common |= {"encoders": folders / "copy", "env": no_hub}
    server = start_server(ready=None, fit_worker=False, **common)
    started.extend(
        Process("worker", tmp_path / f"worker-{n}", fit_processes=1, **common).start()
        for n in (1, 2)
    )
    endless = server.wait_until_ready().fit(data.ticket_rows(20_000), 0, **SPEC)
    path = f"/v1/predictors/{endless['id']}"
    eventually(lambda: 0.05 < server.get(path)["progress"] < 0.55)
    server.client.delete(path).raise_for_status()
    eventually(lambda: not list((tmp_path / "files").glob("fits/*/*")))
    predictor = server.fit(TRAIN[:60], **SPEC)
    expected = data.predict(data.fit_rows(TRAIN[:60], **SPEC), NEW).records()
    assert server.predict(predictor, NEW)["predictions"] == expected


def test_without_the_extra_the_error_gives_the_command(tmp_path):
    pd.DataFrame(TRAIN).to_csv(tmp_path / "train.csv", index=False)
    program = (
        "import sys; sys.modules.update(onnxruntime=None, tokenizers=None, huggingface_hub=None); "
        "from epredict.cli import main; main()"
    )

    def fit(learner):
        command = [sys.executable, "-c", program, "fit", "train.csv", "--label", "label"]
        command += ["-o", f"{learner}.epredict", "--learner", learner]
        return subprocess.run(
            command, cwd=tmp_path, env=clean_environment(), capture_output=True, text=True
        )

    refused = fit("embedding")
    assert refused.returncode and "pip install '.[embeddings]'" in refused.stderr
    assert fit("text").returncode == 0

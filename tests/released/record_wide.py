"""What `record` leaves out: typed files, wrapped models, and the library's and commands' surface.

`python -m tests.released.record_wide NAME` adds an archive of them to this folder.
"""

import json
import pickle
import sys

from tests.released import record, typed_files, wrapped_models
from tests.released.since_format_2 import LINEAR
from tests.released.surface import surface
from tests.support import data

# Erasing a labelled step of a full predictor voids these, so they are not kept.
VOID_AFTER_ERASING = {"bounds", "drift", "iterated_logarithm_envelope", "truncated_bound"}


def requests_about_file(server, write):
    """A stored file keeps its reading, and its predictors their answers to it and to its rows."""
    train, new = (
        server.upload(write(typed_files.visits(count, seed), server.data_dir.parent))["id"]
        for count, seed in ((90, 0), (12, 1))
    )
    rows = server.get(f"/v1/datasets/{new}/rows")["rows"]
    requests = [
        ("GET", f"/v1/datasets/{id}{end}", None) for id in (train, new) for end in ("", "/rows")
    ]
    for groups in ([], ["dose"]):
        spec = LINEAR | {"dataset_id": train, "label_column": "label", "group_by": groups}
        path = "/v1/predictors/" + server.post("/v1/predictors?wait=200", **spec)["id"]
        requests += [
            ("GET", path, None),
            ("POST", path + "/predict", {"dataset_id": new, "epsilon": 0.3}),
            ("POST", path + "/predict", {"rows": rows, "epsilon": 0.3}),
            ("POST", path + "/evaluate", {"dataset_id": new}),
        ]
    return requests


def dated_patient_rows(count, seed=0):
    rows = data.patient_rows(count, seed)
    return [row | {"day": at // 4 + 10 * (at % 3)} for at, row in enumerate(rows)]


def requests_about_erasing(server, make, spec):
    session, rows = server.session(server.fit(make(60), **spec), epsilon=0.3), make(30, seed=1)
    server.post(session + "/observations", rows=rows[:20])
    server.client.delete(session + "/steps/3").raise_for_status()
    server.post(session + "/observations", rows=rows[20:24])
    return [
        ("GET", session, None),
        ("GET", session + "/steps", None),
        ("POST", session + "/observations", {"rows": rows[24:]}),
    ]


def without_void_figures(reply):
    if not isinstance(reply, dict):
        return reply
    return {k: without_void_figures(v) for k, v in reply.items() if k not in VOID_AFTER_ERASING}


def keep_data(server, copy):
    gaussian = data.REGRESSION | {"learner": "gaussian"}
    requests = [ask for write in typed_files.WRITERS for ask in requests_about_file(server, write)]
    for make, spec in (
        (dated_patient_rows, LINEAR | {"entity_column": "patient", "time_column": "day"}),
        (data.number_rows, gaussian),
    ):
        fresh = make(8, seed=1)[-8:]
        fresh[5] |= {"x": None}
        requests += record.requests_about(server, server.upload(make(80)), spec, fresh)
    erased = requests_about_erasing(server, data.make_rows, {"learner": "nearest_neighbors"})
    erased += requests_about_erasing(server, data.number_rows, gaussian)
    record.back_up(server, copy)
    exchanges = record.exchanges_of(server, requests) + [
        [*request, without_void_figures(reply)]
        for *request, reply in record.exchanges_of(server, erased)
    ]
    (copy / "exchanges.json").write_text(json.dumps(exchanges))
    record.export_predictors(server, requests, copy)


def keep_wrapped_models(copy):
    kept = {}
    for number, (model, kind) in enumerate(wrapped_models.models()):
        name = f"wrapped-{number}.pickle"
        model.fit(*wrapped_models.inputs(kind, 150, seed=0))
        (copy / name).write_bytes(pickle.dumps(model))
        kept[name] = {"inputs": kind, "answers": wrapped_models.answers(model, kind)}
    (copy / "wrapped.json").write_text(json.dumps(kept))


def main(name):
    with record.recording(name) as (server, copy):
        keep_data(server, copy)
        keep_wrapped_models(copy)
        (copy / "surface.json").write_text(json.dumps(surface((copy / "exported").iterdir())))


if __name__ == "__main__":
    main(sys.argv[1])

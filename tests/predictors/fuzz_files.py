"""Predictor files with one part changed and the checksum made good, loaded and then used.

`python -m tests.predictors.fuzz_files FIRST_SEED COUNT` prints how many were refused and used. Run
it with NUMBA_BOUNDSCHECK=1 and a NUMBA_CACHE_DIR of its own, so that a stray index raises.
"""

import copy
import faulthandler
import random
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from epredict.errors import InvalidInput
from epredict.predictors import Predictor, PredictorFile, SetOptions, fit, read_predictor_file
from epredict.predictors.archive.container import pack
from tests.released.record import rows_with_dates
from tests.support import data

GROUPS = {"group_by": ["colour", "label"], "groups": [{"name": "w", "weight_column": "weight"}]}
SPECS = [
    *data.KINDS,
    {"learner": "probabilities", "holdout_fraction": 0.2},
    {"learner": "probabilities", **GROUPS},
    {"learner": "nearest_neighbors", **GROUPS},
    {"learner": "probabilities", "group_by": ["colour", "label"], "entity_column": "weight"},
    *data.REGRESSION_KINDS,
    data.QUICK_REGRESSION | {"group_by": ["colour"], "holdout_fraction": 0.2},
    data.REGRESSION
    | {"learner": "predictions", "prediction_column": "x", "scale_column": "weight"},
    # Trees that split on sets of categories, and trees too large for mask tables.
    {"method": "split", "features": ["colour"], "learner_params": {"max_iter": 2}},
    {
        "method": "split",
        "learner_params": {"max_iter": 1, "max_leaf_nodes": 64, "min_samples_leaf": 1},
    },
]
ODD_VALUES = [
    None,
    True,
    0,
    -1,
    1,
    2,
    1000,
    2**40,
    10**30,
    0.5,
    1e308,
    "",
    "x",
    "full",
    [],
    {},
    [[]],
]
ODD_NUMBERS = [
    0,
    -1,
    1,
    2,
    7,
    255,
    256,
    2**31 - 1,
    -(2**31),
    1e-300,
    1e300,
    np.inf,
    -np.inf,
    np.nan,
]


def rows_for(task, count, seed):
    rows = rows_with_dates(count, seed)
    if task == "regression":
        return [row | {"label": row["x"] + ord(row["label"])} for row in rows]
    return rows


def document_for(spec):
    count = 60 if spec.get("method") == "full" else 240
    stored = fit(data.prepare_rows(rows_for(spec.get("task"), count, 0), **spec))
    return PredictorFile(
        **dict(stored), warnings=[], evaluation=None, dataset_sha256=""
    ).model_dump()


def places(holder):
    """Every container in a document, with each of its keys."""
    for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from places(holder[key])


def changed_array(array, rng):
    choice, array = rng.randrange(8), array.copy()
    if choice == 0 or not array.size:
        return rng.choice(
            [
                array[:-1],
                array[None],
                array.ravel(),
                np.concatenate([array, array]),
                array.T,
                array[..., :0],
            ]
        )
    if choice == 1:
        return array.astype(rng.choice(["bool", "int32", "uint32", "int64", "float64"]))
    flat, at = array.reshape(-1), rng.randrange(array.size)
    if choice == 2:
        other = rng.randrange(array.size)
        flat[[at, other]] = flat[[other, at]]
    else:
        flat[at] = np.array(rng.choice([*ODD_NUMBERS, flat[at] + 1.0, flat[at] - 1.0])).astype(
            array.dtype
        )
    return array


def change_one_part(document, rng):
    everywhere = list(places(document))
    arrays = [(holder, key) for holder, key in everywhere if isinstance(holder[key], np.ndarray)]
    holder, key = rng.choice(rng.choice([everywhere, arrays, arrays]))
    value = holder[key]
    if isinstance(value, np.ndarray) and rng.random() < 0.95:
        holder[key] = changed_array(value, rng)
    elif isinstance(value, list) and value and rng.random() < 0.5:
        holder[key] = rng.choice([value[1:], value[::-1], value * 2])
    elif rng.random() < 0.2 and key not in ("folds", "row_hashes", "entity_keys"):
        del holder[key]
    else:
        holder[key] = rng.choice(ODD_VALUES)


def use(file):
    predictor, rows = Predictor.of(file), rows_for(file.plan.task, 10, 1)
    rows[0] |= {"z" if file.plan.task == "regression" else "x": None, "colour": "new"}
    rule = "bb" if file.plan.has_fuzzy_groups else "conformal"
    try:
        for some in (rows[:1], rows[: 2 if file.plan.method == "full" else 10]):
            data.evaluate(predictor, some, 0.2, rule)
        if file.plan.task == "regression":
            data.predict(predictor, rows, 0.2, candidates=(0.0, 1e300)).records()
        else:
            data.select(predictor, rows[:2], 0.2)
            data.select(predictor, rows[:2], 0.2, file.plan.method != "full")
        data.stream(predictor, rows[:2], options=SetOptions(0.2, rule))
    except InvalidInput:
        # It may now want other columns or labels than these rows have.
        return "refused the rows"
    return "used"


def main(first_seed, count):
    documents, outcomes = list(map(document_for, SPECS)), Counter()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for seed in range(first_seed, first_seed + count):
            # The limit only ends a hang, and leaves room for compiling.
            faulthandler.dump_traceback_later(200, exit=True)
            document = copy.deepcopy(documents[seed % len(documents)])
            change_one_part(document, random.Random(seed))
            path.write_bytes(pack(document))
            try:
                outcomes[use(read_predictor_file(path))] += 1
            except InvalidInput:
                outcomes["refused"] += 1
            except Exception as error:
                error.add_note(f"The seed was {seed}.")
                raise
    return outcomes


if __name__ == "__main__":
    print(dict(main(*map(int, sys.argv[1:]))))

"""Copies of rows, and entities that no name gives away."""

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor
from sklearn.neighbors import KNeighborsClassifier

from epredict import ConformalEClassifier
from epredict.errors import InvalidInput
from epredict.learners import forest_errors
from epredict.predictors import SetOptions, column_hints, evaluate_with_trade_offs
from epredict.predictors.hazards.neighbours import missed_in_blocks
from tests.support import data
from tests.support.data import codes, make_rows, replicate_rows

ALIKE = "neighbouring_rows_alike"
NEAREST = {"learner": "random_forest", "learner_params": {"min_samples_leaf": 1}, "folds": 2}


def warnings_of(rows, **spec):
    return {warning["code"]: warning for warning in data.prepare_rows(rows, **spec).warnings}


def coarse_rows(count, columns, values, seed):
    """Correlated, so that they repeat far more often than independent columns would."""
    rng = np.random.default_rng(seed)
    cells = (
        values / 6 * (rng.normal(size=(count, 1)) + rng.normal(0, 0.4, (count, columns)))
    ).round()
    labels = cells[:, 0] + rng.normal(0, 0.5, count) > 0
    return [
        dict(zip("abcdef", row, strict=False)) | {"label": str(y)}
        for row, y in zip(cells.tolist(), labels, strict=True)
    ]


def oversampled(rows):
    rare = [row for row in rows if row["label"] == "a"][:30]
    return [row for row in rows if row["label"] != "a"] + np.random.default_rng(0).choice(
        rare, 150
    ).tolist()


@pytest.mark.parametrize(
    ("rows", "spec"),
    [
        (make_rows(200) * 2, {}),
        (make_rows(200) * 2, {"features": ["x"]}),
        (make_rows(300) + make_rows(300)[:30], {}),
        (oversampled(make_rows(300)), {}),
        (coarse_rows(1000, 6, 12, 0) * 2, {}),
        (data.ticket_rows(200) * 3, {"learner": "text"}),
        (data.number_rows(100) * 2, data.REGRESSION),
    ],
    ids=["twice", "one column", "a tenth", "oversampled", "coarse", "text", "numbers"],
)
def test_copies_are_counted(rows, spec):
    prepared = data.prepare_rows(rows, **spec)
    cells = {tuple(row[name] for name in [*prepared.plan.features, "label"]) for row in rows}
    [detail] = [w["detail"] for w in prepared.warnings if w["code"] == "duplicate_rows"]
    assert detail.startswith(f"{len(rows) - len(cells):,} of the {len(rows):,} rows")
    assert (
        warnings_of(rows, **spec, duplicates_as_one=True)
        .keys()
        .isdisjoint({"duplicate_rows", ALIKE})
    )


@pytest.mark.parametrize(
    ("columns", "values"), [(1, 4), (1, 500), (2, 30), (4, 6), (6, 3), (6, 12)]
)
def test_repeats_by_luck_raise_no_alarm(columns, values):
    for seed, count in enumerate([150, 600, 3000]):
        assert "duplicate_rows" not in warnings_of(coarse_rows(count, columns, values, seed))


def test_copies_matter_between_entities_and_not_within_them():
    rows = [row | {"patient": at % 100} for at, row in enumerate(make_rows(100) * 2)]
    assert "duplicate_rows" not in warnings_of(rows, entity_column="patient")
    rows = [row | {"patient": at // 2} for at, row in enumerate(rows)]
    detail = warnings_of(rows, entity_column="patient")["duplicate_rows"]["detail"]
    assert detail.endswith("Remove the copies.")


@pytest.mark.parametrize("kind", data.KINDS, ids=data.kind_id)
def test_as_one_no_row_has_a_twin_in_another_role(kind):
    prepared = data.prepare_rows(
        make_rows(80) * 3, **kind, duplicates_as_one=True, holdout_fraction=0.25
    )
    for fold in map(prepared.fold, range(prepared.plan.fold_count)):
        roles = set(prepared.holdout % 80), set(fold.training % 80), fold.calibration % 80
        assert sorted(place for role in roles for place in role) == list(range(80))


def test_as_one_new_rows_are_covered_and_the_report_counts_each_row_once():
    rows, fresh = make_rows(300, signal=0.5) * 3, make_rows(1000, 1, signal=0.5)
    prepared = data.prepare_rows(rows, **NEAREST, duplicates_as_one=True, holdout_fraction=0.2)
    as_one, apart = data.fit_prepared(prepared), data.fit_rows(rows, **NEAREST)
    assert data.evaluate(apart, fresh, 0.1, "conformal")["coverage"] < 0.8
    assert data.evaluate(as_one, fresh, 0.1, "conformal")["coverage"] > 0.87
    report = evaluate_with_trade_offs(as_one, prepared.holdout_batch(), SetOptions())
    assert (report["row_count"], report["entity_count"]) == (180, 60)
    assert "distinct training rows" in report["guarantee"] and not report["warnings"]
    assert data.evaluate(as_one, fresh[:5] * 2)["entity_count"] == 5
    assert data.stream(as_one, fresh[:5])[0].totals.count == 5


def test_around_a_users_own_model():
    rows = oversampled(make_rows(300))
    X, y = np.array([[r["x"], r["weight"]] for r in rows]), [r["label"] for r in rows]
    with pytest.warns(UserWarning, match="repeat another in every feature"):
        ConformalEClassifier(KNeighborsClassifier()).fit(X, y)
    model = ConformalEClassifier(KNeighborsClassifier(), duplicates_as_one=True).fit(X, y)
    assert model._predictor.engine.sizes.sum() == len(np.unique(X, axis=0))
    rows = replicate_rows(60)
    with pytest.warns(UserWarning, match="lie together.*to `fit` as `groups`"):
        ConformalEClassifier(KNeighborsClassifier()).fit(
            [[row[name] for name in "abcd"] for row in rows], [row["label"] for row in rows]
        )


@pytest.mark.parametrize(
    ("name", "separator"),
    [("{}_{}".format, "_"), ("lab-{}-{}".format, "-"), (lambda sample, _: f"t{sample}", None)],
)
@pytest.mark.parametrize("spec", [{}, data.REGRESSION], ids=["classes", "numbers"])
def test_alike_neighbours_name_their_column_and_the_remedy_works(name, separator, spec):
    rows = replicate_rows(60, name=name, numbers=bool(spec))
    found = warnings_of(rows, **spec)[ALIKE]
    assert (found["columns"], found.get("entity_prefix")) == (["tube"], separator)
    prepared = data.prepare_rows(rows, **spec, entity_column="tube", entity_prefix=separator)
    assert len(prepared.entity_keys) == 60 and ALIKE not in codes(prepared.warnings)


def test_alike_neighbours_are_found_in_a_large_file_and_with_no_id():
    found = warnings_of(replicate_rows(2000, name=lambda *_: "same"))[ALIKE]
    assert found["columns"] == [] and "whatever they share" in found["detail"]


@pytest.mark.parametrize(("count", "trials"), [(120, 400), (400, 100), (4000, 20)])
def test_independent_rows_hardly_ever_fail_the_block_test(count, trials):
    rng, alarms = np.random.default_rng(count), 0
    for trial in range(trials):
        values = rng.normal(size=(count, 3)).round(trial % 3)
        labels = values[:, 0] + rng.normal(size=count)
        labels = labels if trial % 2 else np.digitize(labels, [-1, 0, 2])
        alarms += missed_in_blocks(values, labels, np.arange(count)) is not None
    assert alarms <= trials // 200


@pytest.mark.parametrize(
    ("make", "spec", "key"),
    [
        (
            lambda n: make_rows(n, labels=tuple("abcdefghijklmnopqrst")),
            {},
            lambda row: row["label"],
        ),
        (lambda n: make_rows(n, signal=1), {}, lambda row: (row["label"], row["x"])),
        (data.number_rows, data.REGRESSION, lambda row: -row["label"]),
        (data.number_rows, data.REGRESSION, lambda row: row["x"]),
    ],
)
def test_a_sorted_file_is_no_fault(make, spec, key):
    assert ALIKE not in warnings_of(sorted(make(1500), key=key), **spec)


@pytest.mark.parametrize("is_class", [True, False])
def test_the_quick_forest_errs_as_scikit_learns_does(is_class):
    rng = np.random.default_rng(0)
    values = rng.random((1500, 9))
    labels = 4 * values[:, 0] + values[:, 1] + rng.normal(0, 0.1, 1500)
    labels = labels.clip(0, 3).astype(np.int64) if is_class else labels
    forest = (ExtraTreesClassifier if is_class else ExtraTreesRegressor)(
        20, max_features="sqrt", random_state=0
    )
    forest.fit(values[:1000], labels[:1000])
    if is_class:
        theirs = 1 - forest.predict_proba(values[1000:])[np.arange(500), labels[1000:]]
    else:
        theirs = np.abs(forest.predict(values[1000:]) - labels[1000:])
    assert forest_errors(values, labels, 1000, 0).mean() == pytest.approx(theirs.mean(), rel=0.15)


@pytest.mark.parametrize(("name", "separator"), [("{}_{}".format, "_"), ("{}.{}".format, ".")])
def test_a_prefix_is_the_entity_wherever_rows_come_from(name, separator):
    rows, spec = (
        replicate_rows(40, name=name, replicates=10),
        {"entity_column": "tube", "entity_prefix": separator},
    )
    predictor = data.fit_rows(rows, **data.QUICK, **spec)
    ids = [name(7, 99), name(77, 1), "7", None, name(7, 10)]
    asked = [rows[0] | {"tube": id} for id in ids]
    for given in (
        asked,
        data.table_of(asked),
        {key: [row[key] for row in asked] for key in asked[0]},
    ):
        keys = predictor.read(given).entities
        assert predictor.known_rows.has_entities(keys).tolist() == [True, False, True, False, True]
    assert data.evaluate(predictor, replicate_rows(5, 1, name=name))["entity_count"] == 5


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"entity_prefix": "_"}, "needs an `entity_column`"),
        ({"entity_column": "tube", "entity_prefix": "tube"}, "is the separator"),
        ({"entity_column": "tube", "duplicates_as_one": True}, "only one entity"),
        (
            {"duplicates_as_one": True, "task": "regression", "learner": "gaussian"},
            "`duplicates_as_one`",
        ),
        ({"duplicates_as_one": True, "folds": 30}, "30 distinct labelled rows, and has 24"),
    ],
)
def test_refusals(spec, message):
    with pytest.raises(InvalidInput, match=message):
        data.prepare_rows(replicate_rows(4, numbers="task" in spec) * 2, **spec)


def test_a_coarser_entity_is_still_looked_for_and_is_offered_first():
    order = np.random.default_rng(0).permutation(240).tolist()
    rows = [
        {"order_id": at // 2, "product_id": at % 15, "customer_id": at // 12} | row
        for at, row in zip(order, make_rows(240), strict=True)
    ]
    assert column_hints(data.table_of(rows))["entity_columns"] == [
        "customer_id",
        "product_id",
        "order_id",
    ]
    found = warnings_of(rows, entity_column="order_id")["repeated_entities"]
    assert found["columns"] == ["customer_id"] and "'order_id'" in found["detail"]
    assert "repeated_entities" not in warnings_of(rows, entity_column="customer_id")


def test_rare_labels_are_counted_by_entity():
    labels = [f"rare{at}" if at < 10 else "ab"[at % 2] for at in range(100)]
    rows = [
        row | {"patient": at // 6, "label": labels[at // 6]}
        for at, row in enumerate(make_rows(600))
    ]
    found = warnings_of(rows, entity_column="patient")
    assert found["singleton_labels"]["detail"].startswith("10.0% of the entities")
    assert "fewer than 5 entities: 'rare0'" in found["rare_labels"]["detail"]
    copies = [row | {"label": label} for row, label in zip(make_rows(100), labels, strict=True)] * 6
    assert "singleton_labels" in warnings_of(copies, duplicates_as_one=True)

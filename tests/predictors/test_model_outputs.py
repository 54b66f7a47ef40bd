"""The forms in which another model's probabilities may come."""

import numpy as np
import pandas as pd
import pytest

from epredict import ConformalEClassifier
from epredict.errors import InvalidInput
from tests.support.data import codes, fit_rows, plan_for, predict, prepare_rows, probability_rows

SPEC = {"learner": "probabilities"}
PETS, PAIR = ("cat", "dog", "eel"), ("no", "yes")


def rewritten(rows, columns):
    """Only the label, and each of the new columns as a function of the old row."""
    return [
        {name: make(row) for name, make in columns.items()} | {"label": row["label"]}
        for row in rows
    ]


def each(labels, prefix="", change=float):
    return {prefix + label: lambda row, label=label: change(row[label]) for label in labels[::-1]}


def log_odds(row):
    return float(np.log(row["yes"] / row["no"]))


FORMS = [
    (PETS, each(PETS, "p_"), {}),
    (PETS, each(PETS, "P(y) = "), {}),
    (PETS, each(PETS, "proba_") | each(PETS, "count_", lambda p: round(9 * p)), {}),
    (PETS, each(PETS, "log_", np.log), {"outputs": "logits"}),
    (PETS, each(PETS, "", lambda p: float(np.log(p) + 900)), {"outputs": "logits"}),
    (
        PETS,
        {"a": lambda r: r["eel"], "b": lambda r: r["cat"], "c": lambda r: r["dog"]},
        {"probability_columns": {"Cat": "B", "dog": "c", "eel": "a"}},
    ),
    (PAIR, each(["yes"], "p_"), {}),
    (PAIR, each(["no"]), {}),
    (PAIR, {"risk": lambda row: row["no"]}, {"probability_columns": {"no": "risk"}}),
    (PAIR, {"z": log_odds}, {"probability_columns": {"yes": "z"}, "outputs": "logits"}),
]


@pytest.mark.parametrize(("labels", "columns", "spec"), FORMS)
def test_every_form_gives_the_same_e_values(labels, columns, spec):
    train, new = (probability_rows(n, n, labels, sharpness=1) for n in (200, 5))
    expected = predict(fit_rows(train, **SPEC), new).e_values
    predictor = fit_rows(rewritten(train, columns), **SPEC, **spec)
    assert predict(predictor, rewritten(new, columns)).e_values == pytest.approx(expected)
    assert prepare_rows(rewritten(train, columns), **SPEC, **spec).warnings == []
    if list(spec.get("probability_columns", ["yes"])) == ["yes"]:
        X, fresh = (pd.DataFrame(rewritten(rows, columns)) for rows in (train, new))
        model = ConformalEClassifier("probabilities", outputs=spec.get("outputs", "probabilities"))
        model.fit(X.drop(columns="label"), X["label"])
        found = model.predict_e(fresh.drop(columns="label"))[:, model.classes_.argsort()]
        assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    "spec",
    [
        {},
        {"outputs": "logits", "labels": list(PETS)},
        {"probability_columns": {p: f"p_{p}" for p in PETS}},
    ],
)
def test_a_column_for_a_label_that_no_row_has_is_a_label(spec):
    rows = [row for row in probability_rows(90, 0, PETS) if row["label"] != "dog"]
    assert plan_for(rewritten(rows, each(PETS, "p_")), **SPEC, **spec).plan.labels == list(PETS)


def test_another_column_with_the_logits_prefix_is_no_label():
    rows = rewritten(
        probability_rows(90, 0, PETS), each(PETS, "logit_") | {"logit_max": lambda r: r["cat"]}
    )
    assert plan_for(rows, **SPEC, outputs="logits").plan.labels == list(PETS)


@pytest.mark.parametrize(
    ("labels", "columns", "spec", "code", "phrase"),
    [
        (PETS, each(PETS, "", np.log), {}, "invalid_probabilities", "`outputs`"),
        (PAIR, {"yes": log_odds}, {}, "invalid_probabilities", "`outputs`"),
        (
            PAIR,
            {"yes": lambda r: None if r["no"] > 0.5 else 1},
            {"outputs": "logits"},
            "invalid_probabilities",
            "-1000",
        ),
        (PAIR, each(["yes"], "says_"), {}, "missing_probability_column", "`probability_columns`"),
        (PETS, each(PETS[:2], "p_"), {}, "missing_probability_column", "'eel'"),
        (PETS, each(PETS, "a_") | each(PETS, "b_"), {}, "ambiguous_probability_columns", "'a_'"),
        (
            PAIR,
            each(PAIR),
            {"probability_columns": {"no": "no", "yes": "no"}},
            "invalid_probability_columns",
            "its own",
        ),
        (
            PAIR,
            each(PAIR),
            {"probability_columns": {"yes": "label"}},
            "invalid_probability_columns",
            "numbers",
        ),
        (
            PAIR,
            each(PAIR),
            {"probability_columns": {"yep": "yes"}},
            "missing_probability_column",
            "'no', 'yes'",
        ),
    ],
)
def test_what_cannot_be_read_says_how(labels, columns, spec, code, phrase):
    with pytest.raises(InvalidInput) as raised:
        prepare_rows(
            rewritten(probability_rows(60, 0, labels, sharpness=1), columns), **SPEC, **spec
        )
    assert raised.value.code == code and phrase in raised.value.detail


def rare_event_rows(count):
    """A good model, whose top label is nevertheless always the same."""
    rng = np.random.default_rng(0)
    chances = rng.beta(0.3, 3, count).clip(max=0.45).tolist()
    return [{"no": 1 - p, "yes": p, "label": PAIR[rng.random() < p]} for p in chances]


@pytest.mark.parametrize(
    ("rows", "swap"),
    [
        (probability_rows(300, 0, PAIR), PAIR),
        (rare_event_rows(1000), PAIR),
        (probability_rows(2000, 0, tuple("abcdefgh"), sharpness=0.05), "bc"),
    ],
    ids=["two labels", "a rare event", "two of eight"],
)
def test_swapped_columns_get_a_warning(rows, swap):
    swapped = [row | {swap[0]: row[swap[1]], swap[1]: row[swap[0]]} for row in rows]
    assert codes(prepare_rows(rows, **SPEC).warnings) == set()
    assert codes(prepare_rows(swapped, **SPEC).warnings) == {"columns_swapped"}
    table = pd.DataFrame(swapped)
    with pytest.warns(UserWarning, match="probably swapped"):
        ConformalEClassifier("probabilities").fit(
            table[sorted(set(table["label"]))], table["label"]
        )

"""Sessions that get the labels of only some rows."""

import numpy as np
import pytest

from tests.support.data import codes, number_rows, probability_rows

LABELS = ("stay", "leave")
ROWS = probability_rows(400, 1, LABELS, sharpness=0.6)
CHOICES = {
    "one outcome": lambda row: row["label"] == "leave",
    "the unsure": lambda row: 0.3 < row["stay"] < 0.7,
}


@pytest.fixture(scope="module")
def churn(server):
    return server.fit(probability_rows(1000, 0, LABELS, sharpness=0.6), learner="probabilities")


def label_some(server, predictor, rows, is_chosen, at_once=10):
    path = server.session(predictor, seed=0)
    server.post(path + "/steps", rows=rows)
    labels = [
        {"step": at, "label": row["label"]} for at, row in enumerate(rows, 1) if is_chosen(row)
    ]
    parts = (labels[start : start + at_once] for start in range(0, len(labels), at_once))
    return path, [server.post(path + "/labels", labels=part) for part in parts]


def is_warned(reply):
    return "selective_labels" in codes(reply["warnings"])


@pytest.mark.parametrize("choice", CHOICES)
def test_labels_for_only_some_kinds_of_step_are_noticed(server, churn, choice):
    path, replies = label_some(server, churn, ROWS, CHOICES[choice])
    assert is_warned(replies[-1]) and is_warned(server.get(path))
    assert all(is_warned(reply) for reply in replies if reply["session"]["drift"]["alarm"])


def test_the_same_for_numbers(server):
    predictor = server.fit(number_rows(300), task="regression", learner="linear_regression")
    _, replies = label_some(server, predictor, number_rows(200, 1), lambda row: row["label"] > 9)
    assert is_warned(replies[-1])


@pytest.mark.parametrize(
    "is_chosen", [CHOICES["the unsure"], lambda row: row["label"] == "leave" and row["stay"] > 0.1]
)
def test_so_is_a_session_that_never_sees_the_other_rows(server, churn, is_chosen):
    rows = list(filter(is_chosen, ROWS))
    assert is_warned(server.post(server.session(churn, seed=0) + "/observations", rows=rows))


@pytest.mark.parametrize("share", [0.1, 0.5, 1])
def test_a_random_sample_is_not(server, churn, share):
    rng = np.random.default_rng(0)
    _, replies = label_some(server, churn, ROWS, lambda _: rng.random() < share, at_once=40)
    assert not any(map(is_warned, replies))


def test_nor_are_labels_that_lag_behind_a_change(server, churn):
    rows = [row | {"early": True} for row in ROWS[:100]] + [
        ROWS[0] | {"stay": 0.5, "leave": 0.5}
    ] * 100
    _, replies = label_some(server, churn, rows, lambda row: "early" in row)
    assert not any(map(is_warned, replies))

"""Noticing that a session gets labels for only some kinds of row, which voids its guarantees."""

from collections.abc import Container

import numpy as np

from epredict.arrays import Floats
from epredict.predictors.predictor import Predictor
from epredict.predictors.sessions.log import Record, SessionLog, labelled_rows

_STEPS_COMPARED = 128
_FIRST_LOOK, _LOOK_EVERY = 8, 2048
# A session looks many times, so it asks for strong evidence. Less will do once the alarm has rung.
_STANDARD_ERRORS, _AFTER_AN_ALARM = 4.5, 3.0


def is_due(before: int, count: int) -> bool:
    """Whether a look falls between these counts of labels: at 8, 16, 32, …, then at even steps."""
    has_doubled = count >= _FIRST_LOOK and count.bit_length() > before.bit_length()
    return has_doubled or count // _LOOK_EVERY > before // _LOOK_EVERY


def compared_steps(
    log: SessionLog, count: int, fresh: list[Record], pending: int, changed: Container[int]
) -> tuple[list[Record], list[Record]]:
    """The last steps to be counted, and some among them that wait.

    The log has yet to learn that the `fresh` steps were counted, and the `changed` ones labelled.
    """
    counts = range(max(1, count - _STEPS_COMPARED + 1), count - len(fresh) + 1)
    stored = log.having("count", counts, "step", "cells", "unseen", "label", "prediction")
    labelled = [s for s in (*stored, *fresh[-_STEPS_COMPARED:]) if s["label"] is not None]
    # Later steps may just not have had their turn.
    first, last = (end(step["step"] for step in labelled) for end in (min, max))
    numbers = np.unique(np.linspace(first, last, 2 * _STEPS_COMPARED).round().astype(int)).tolist()
    among = log.having("step", numbers if pending else [], "step", "prediction", "labelled_at")
    return labelled, [s for s in among if not (s["labelled_at"] or s["step"] in changed)]


def how_chosen(
    predictor: Predictor, labelled: list[Record], waiting: list[Record], has_rung: bool
) -> str | None:
    rows = labelled_rows(labelled, predictor)
    task, labels, count = predictor.task, rows.true_labels, len(rows)
    if waiting:
        traits = task.traits([step["prediction"] for step in labelled + waiting], labels)
        gap = max(_standard_errors_apart(values, count) for values in traits.T)
        if gap >= (_AFTER_AN_ALARM if has_rung else _STANDARD_ERRORS):
            return "The steps that have labels had other answers than those that still wait."
    # The rest may never have been sent at all.
    return task.sign_of_choosing(labels, predictor.evidence(rows), predictor.first_fold, has_rung)


def _standard_errors_apart(values: Floats, count: int) -> float:
    """Wilcoxon's rank-sum test of the first `count` values against the others."""
    _, codes, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks, total = (ties.cumsum() - ties / 2)[codes], len(values)
    variance = ranks.var() / count * (total - count) / (total - 1)
    return float(abs(ranks[:count].mean() - ranks.mean()) / np.sqrt(variance)) if variance else 0.0

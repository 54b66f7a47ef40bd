"""Stored steps, as an auditor sees them, and as a reviewer may."""

from collections.abc import Iterable, Iterator

from epredict.predictors.rows.id_columns import read_ids
from epredict.predictors.sessions.automation.figures import promise_in_words
from epredict.predictors.sessions.log import Record, SessionLog, unpack
from epredict.predictors.sessions.state import SessionState

_ISSUED = ("step", "issued_at", "row", "prediction", "decided")
_LATER = ("label", "labelled_at", "labelled_by", "count", "e_value", "fold_e_values", "erased_at")


def audit_records(log: SessionLog, numbers: list[int] | range) -> Iterator[Record]:
    state, promises = SessionState.load(log.record["state"]), dict[int, str]()
    steps = log.having("step", numbers, *_ISSUED, *_LATER, "decision", "corrections")
    for step in _with_ids(steps, state):
        step["fold_e_values"] = (
            step["fold_e_values"] and unpack([step["fold_e_values"]])[0].tolist()
        )
        step["corrections"] = step["corrections"] or []
        if (decided := step.pop("decided")) and state.automation:
            if (pauses := decided["pauses"]) not in promises:
                promises[pauses] = promise_in_words(state.automation, pauses)
            step |= {
                name: decided[name] for name in ("proposal", "confidence", "threshold", "sampled")
            }
            step["guarantee"] = promises[pauses]
        yield step


def queued_steps(log: SessionLog, numbers: list[int], *more: str) -> Iterator[Record]:
    """Without the decision or the confidence: a reviewer who knew an audit might go easy on it."""
    steps = log.having("step", numbers, *_ISSUED, *more)
    for step in _with_ids(steps, SessionState.load(log.record["state"])):
        if decided := step.pop("decided"):
            step["proposal"] = decided["proposal"]
        yield step


def _with_ids(steps: Iterable[Record], state: SessionState) -> Iterator[Record]:
    for step in steps:
        if state.id_column is not None and step["row"]:
            step["id"] = read_ids([step["row"]], [state.id_column])[state.id_column][0]
        yield step

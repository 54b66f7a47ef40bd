"""A session's stored state, as the figures that people read."""

import math
from typing import Literal

import numpy as np

from epredict.arrays import Floats
from epredict.conformal import (
    SessionTotals,
    SetRule,
    chernoff,
    hoeffding,
    iterated_logarithm_envelope,
    truncation_level,
)
from epredict.predictors import (
    Batch,
    Labels,
    Scope,
    SessionState,
    SetOptions,
    adaptive_guarantee,
    set_guarantee,
)
from epredict.store.tables import Record

SessionRule = Literal[SetRule, "adaptive"]
_PACKED = np.dtype("<f8")


def set_options(epsilon: float, rule: SessionRule) -> SetOptions:
    """The rule "adaptive" is "bb" with a threshold that the session moves."""
    return SetOptions(epsilon, "bb" if rule == "adaptive" else rule)


def pack(values: Floats) -> bytes:
    return values.astype(_PACKED, copy=False).tobytes()


def pack_rows(matrix: Floats) -> list[bytes]:
    whole, size = pack(matrix), _PACKED.itemsize * matrix.shape[1]
    return [whole[row * size : (row + 1) * size] for row in range(len(matrix))]


def unpack(blobs: list[bytes]) -> Floats:
    """One row for each blob."""
    shape = len(blobs), len(blobs[0]) // 8
    return np.frombuffer(b"".join(blobs), _PACKED).reshape(shape).astype(np.float64)


def stored_rows(steps: list[Record], labels: Labels | None = None) -> Batch:
    texts = {key: text for step in steps for key, text in step.get("unseen") or ()}
    return Batch(unpack([step["cells"] for step in steps]), texts, labels=labels)


def running_figures(totals: SessionTotals) -> Record:
    count = totals.count
    return {
        "count": count,
        "average": totals.total / count if count else None,
        "capped_average": totals.capped_total / count if count else None,
        "error_rate": totals.errors / count if count else None,
        "log10_martingale": totals.martingale.log_value / math.log(10),
    }


def bounds_at(count: int, totals: SessionTotals, holds: bool) -> Record:
    return {
        "hoeffding": hoeffding(count, totals.cap, totals.delta) if holds else None,
        "chernoff": chernoff(count, totals.cap, totals.delta) if holds else None,
    }


def session_view(session: Record) -> Record:
    state = SessionState.load(session["state"])
    totals, names = state.totals, state.group_names
    count, figures = totals.count, running_figures(totals)
    sums = totals.groups + [[0, 0.0, 0.0]] * (len(names) - len(totals.groups))
    level, adaptive = truncation_level(count), state.adaptive
    scope = Scope(
        bool(names),
        state.repeats is not None,
        state.in_time_order,
        online=True,
        promise=state.promise,
        duplicates_as_one=state.duplicates_as_one,
    )
    is_bounded = count > 0 and state.withdrawn_at is None
    return {
        **{
            key: session[key] for key in ("id", "predictor_id", "created_at", "epsilon", "set_rule")
        },
        "cap": totals.cap,
        "delta": totals.delta,
        "seed": state.seed,
        "guarantee": adaptive_guarantee(session["epsilon"], scope)
        if adaptive
        else set_guarantee(session["set_rule"], session["epsilon"], None, scope),
        "id_column": state.id_column,
        "steps_waiting": adaptive and adaptive.steps_waiting,
        "threshold": adaptive and adaptive.value,
        "error_bound": adaptive and adaptive.error_bound,
        "repeats": state.repeats,
        "pending": session["step_count"] - state.settled,
        "drift": {
            "alarm": totals.alarm_at is not None,
            "alarm_at": totals.alarm_at,
            "withdrawn_at": state.withdrawn_at,
            "log10_martingale": figures.pop("log10_martingale"),
        },
        **figures,
        "bounds": bounds_at(count, totals, is_bounded),
        "iterated_logarithm_envelope": iterated_logarithm_envelope(count * is_bounded, totals.cap),
        "truncated_average": totals.truncated_total / count if count else None,
        "truncated_bound": hoeffding(count, level, totals.delta) if is_bounded else None,
        "warnings": state.warnings,
        "groups": [
            {"name": name, "count": rows, "average": total / weight if weight else None}
            for name, (rows, weight, total) in zip(names, sums, strict=True)
        ],
    }

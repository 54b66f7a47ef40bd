"""A session's stored state, as the figures that people read."""

import math

import numpy as np

from epredict.arrays import Floats
from epredict.conformal import bounds
from epredict.conformal.watch import Watch, truncation_level
from epredict.predictors.guarantees import set_guarantee
from epredict.predictors.online import watch_from_state
from epredict.store.tables import Record


def pack(values: Floats) -> bytes:
    return values.astype("<f8", copy=False).tobytes()


def unpack(blobs: list[bytes]) -> Floats:
    """One row for each blob."""
    return np.frombuffer(b"".join(blobs), "<f8").reshape(len(blobs), -1).astype(np.float64)


def running_figures(watch: Watch) -> Record:
    count = watch.count
    return {
        "count": count,
        "average": watch.total / count if count else None,
        "capped_average": watch.capped_total / count if count else None,
        "error_rate": watch.errors / count if count else None,
        "log10_martingale": watch.martingale.log_value / math.log(10),
    }


def bounds_at(count: int, watch: Watch) -> Record:
    return {
        "hoeffding": bounds.hoeffding(count, watch.cap, watch.delta) if count else None,
        "chernoff": bounds.chernoff(count, watch.cap, watch.delta) if count else None,
    }


def session_view(session: Record) -> Record:
    watch, names = watch_from_state(session["state"]["watch"]), session["state"]["group_names"]
    count, figures = watch.count, running_figures(watch)
    sums = watch.groups + [[0, 0.0, 0.0]] * (len(names) - len(watch.groups))
    level = truncation_level(count)
    return {
        **{
            key: session[key] for key in ("id", "predictor_id", "created_at", "epsilon", "set_rule")
        },
        "cap": watch.cap,
        "delta": watch.delta,
        "seed": session["state"].get("seed"),
        "guarantee": set_guarantee(
            session["set_rule"], session["epsilon"], None, bool(names), online=True
        ),
        "pending": session["step_count"] - count,
        "drift": {
            "alarm": watch.alarm_at is not None,
            "alarm_at": watch.alarm_at,
            "log10_martingale": figures.pop("log10_martingale"),
        },
        **figures,
        "bounds": bounds_at(count, watch),
        "iterated_logarithm_envelope": bounds.iterated_logarithm_envelope(count, watch.cap),
        "truncated_average": watch.truncated_total / count if count else None,
        "truncated_bound": bounds.hoeffding(count, level, watch.delta) if count else None,
        "groups": [
            {"name": name, "count": rows, "average": total / weight if weight else None}
            for name, (rows, weight, total) in zip(names, sums, strict=True)
        ],
    }

"""A session's stored state, as the figures that people read."""

import math
from collections.abc import Sequence
from dataclasses import replace

from epredict.conformal import (
    SessionTotals,
    chernoff,
    hoeffding,
    iterated_logarithm_envelope,
    truncation_level,
)
from epredict.predictors.guarantees import Scope
from epredict.predictors.sessions.automation.figures import automation_figures
from epredict.predictors.sessions.log import Record, SessionLog
from epredict.predictors.sessions.settings import set_options
from epredict.predictors.sessions.state import SessionState

_KEPT = ("count", "step", "e_value", "average", "capped_average", "error_rate", "log10_martingale")
_ONLY_SAMPLED = " With a policy, only the labels of the sampled steps count in this."


def running_figures(totals: SessionTotals) -> Record:
    count = totals.count
    return {
        "count": count,
        "average": totals.total / count if count else None,
        "capped_average": totals.capped_total / count if count else None,
        "error_rate": totals.errors / count if count else None,
        "log10_martingale": totals.martingale.log_value / math.log(10),
    }


def session_figures(session: Record) -> Record:
    state = SessionState.load(session["state"])
    totals, names = state.totals, state.group_names
    count, figures = totals.count, running_figures(totals)
    sums = totals.groups + [[0, 0.0, 0.0]] * (len(names) - len(totals.groups))
    misses = totals.group_misses
    level, adaptive = truncation_level(count), state.adaptive
    scope = Scope(
        bool(names),
        state.repeats is not None,
        state.in_time_order,
        online=True,
        promise=state.promise,
        duplicates_as_one=state.duplicates_as_one,
        of_fit=state.of_fit,
    )
    options = set_options(session["epsilon"], session["set_rule"])
    options = replace(options, threshold=adaptive.value if adaptive else None)
    automation, inputs = state.automation, state.input_drift
    is_bounded = count > 0 and state.withdrawn_at is None
    return {
        "epsilon": session["epsilon"],
        "set_rule": session["set_rule"],
        "cap": totals.cap,
        "delta": totals.delta,
        "seed": state.seed,
        "guarantee": options.guarantee(scope) + _ONLY_SAMPLED * bool(automation),
        "policy": automation and automation.policy,
        "automation": automation and automation_figures(automation),
        "id_column": state.id_column,
        "steps_waiting": adaptive and adaptive.steps_waiting,
        "threshold": adaptive and adaptive.value,
        "error_bound": adaptive and adaptive.error_bound,
        "repeats": state.repeats,
        "pending": state.pending(session["step_count"]),
        "drift": {
            "alarm": totals.alarm_at is not None,
            "alarm_at": totals.alarm_at,
            "withdrawn_at": state.withdrawn_at,
            "log10_martingale": figures.pop("log10_martingale"),
        },
        "input_drift": inputs
        and {
            "alarm": inputs.alarm_at is not None,
            "alarm_at": inputs.alarm_at,
            "log10_martingale": inputs.martingale.log_value / math.log(10),
        },
        **figures,
        "bounds": _bounds_at(count, totals, is_bounded),
        "iterated_logarithm_envelope": iterated_logarithm_envelope(count * is_bounded, totals.cap),
        "truncated_average": totals.truncated_total / count if count else None,
        "truncated_bound": hoeffding(count, level, totals.delta) if is_bounded else None,
        "warnings": state.warnings,
        "groups": [
            {
                "name": name,
                "count": rows,
                "average": total / weight if weight else None,
                "error_rate": misses[at] / weight if weight and misses else None,
            }
            for at, (name, (rows, weight, total)) in enumerate(zip(names, sums, strict=True))
            if rows or name not in state.emptied_groups
        ],
    }


def figures_after(log: SessionLog, counts: Sequence[int]) -> list[Record]:
    """As they stood just after each of these labels."""
    totals = (state := SessionState.load(log.record["state"])).totals
    issued = ["prediction"] if state.adaptive else []
    items = list(log.having("count", counts, *_KEPT, *issued))
    last_bounded = totals.count if state.withdrawn_at is None else state.withdrawn_at
    for item in items:
        if issued:
            item["set_threshold"] = item.pop("prediction")["set_threshold"]
        item["bounds"] = _bounds_at(item["count"], totals, item["count"] <= last_bounded)
        item["alarm"] = totals.alarm_at is not None and item["count"] >= totals.alarm_at
    return items


def _bounds_at(count: int, totals: SessionTotals, holds: bool) -> Record:
    return {
        "hoeffding": hoeffding(count, totals.cap, totals.delta) if holds else None,
        "chernoff": chernoff(count, totals.cap, totals.delta) if holds else None,
    }

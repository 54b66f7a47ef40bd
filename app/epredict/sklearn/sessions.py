"""The service's online sessions, in memory and in scikit-learn's terms."""

import copy
import math
import threading
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import Any, Literal, get_args

from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from epredict.errors import Conflict, InvalidInput, NotFound
from epredict.predictors import (
    Action,
    Correction,
    IdColumn,
    Labels,
    MemoryLog,
    NewRows,
    Period,
    Replayed,
    Session,
    SessionRule,
    SessionSettings,
    SessionState,
    begin_session,
    issue_steps,
    label_by_id,
    label_steps,
    observe_steps,
    read_ids,
    report_by,
    require_policy,
    session_figures,
    work_out,
)
from epredict.sklearn.columns import plain_labels, plain_value
from epredict.sklearn.methods import Made, Methods, Report, validated, warn
from epredict.sklearn.parameters import plain

Step = dict[str, Any]
Unknown = Literal["record", "refuse"]


class SessionMethods(Methods[Made, Report]):
    def start_session(
        self,
        epsilon: float = 0.05,
        set_rule: SessionRule = "bb",
        *,
        cap: float = 20,
        delta: float = 0.01,
        seed: int | None = None,
        steps_waiting: int = 1,
        policy: Mapping[str, Any] | None = None,
    ) -> "MemorySession":
        """Watch this model. Each true label joins the session's calibration set, and not its own.

        `set_rule` may also be "adaptive", which keeps the long-run error rate under any drift, and
        for which `steps_waiting` is how many steps you expect to wait for labels at once. `delta`
        is the chance of a false alarm, and `cap` is where `capped_average` cuts each e-value.
        `seed` fixes the alarm's random draws, to repeat a session exactly.

        With a `policy` the session decides each step, audits a random sample of what it accepts,
        and pauses if too much of that is wrong. The policy is a dict of `select`'s arguments, and
        may also have `audit_rate` (0.05) and `probation` (False).

        Apart from that of "adaptive", the guarantees assume that whether and when a label arrives
        does not depend on the row, its label or its prediction. With a policy, that is needed only
        of the steps that it samples.
        """
        if isinstance(self, BaseEstimator):
            check_is_fitted(self)
        given: dict[str, Any] = {"epsilon": epsilon, "set_rule": set_rule, "cap": cap}
        given |= {"delta": delta, "seed": seed, "steps_waiting": steps_waiting}
        given["policy"] = None if policy is None else self._in_labels(policy)
        wanted = validated(SessionSettings, {name: plain(value) for name, value in given.items()})
        # A later `fit` must not reach the session. `copy` would build the predictor again.
        model = object.__new__(type(self))
        vars(model).update(vars(self))
        begun = begin_session(self._predictor, wanted, _now())
        return MemorySession(model, MemoryLog(begun.record, events=begun.events))


class MemorySession:
    """What `start_session` gives. A call that raises changes nothing. Pickle it to keep it.

    Each method that takes rows or labels returns a dict for each step, as the service does.
    """

    def __init__(self, model: Methods[Any, Any], log: MemoryLog) -> None:
        self._model, self._log, self._turn = model, log, threading.Lock()
        self._replayed: Replayed | None = None

    def predict(self, X: Any, *, ids: Any = None, groups: Any = None) -> list[Step]:
        """Predict rows whose labels will come later. Each gets a `step` number, counted from 1.

        `ids` are your own names for the rows, by which `label` can find them. After a fit with
        entities, `groups` gives each row's entity.

        With a policy each step has a `decision`. Act on its `proposal` if that is "automatic", and
        otherwise have a person label it, without telling them whether it is an "audit".
        """
        return self._apply(partial(issue_steps, self._new_rows(X, ids, groups)), ids)

    def label(
        self, y: Any, *, steps: Any = None, ids: Any = None, unknown_labels: Unknown = "record"
    ) -> list[Step]:
        """Record the true labels of these `steps`, or of those with these `ids`, in step order.

        `steps` is what `predict` gave, or just the numbers. The same label again changes nothing,
        and another is refused. Ids that no step has, or whose label is missing, are left out with a
        warning. A class that the model lacks counts as wrong, or is refused if `unknown_labels` is
        "refuse". The answer "none of these" is always taken.
        """
        if (steps is None) == (ids is None):
            raise ValueError("Give either steps or ids, to say whose labels these are.")
        if steps is None:
            column = _id_column(_values(ids))
            labels = self._labels(y, len(column.values), "ids", unknown_labels, may_lack_some=True)
            return self._apply(partial(label_by_id, column, labels), ids)
        numbers = list(map(_step_number, plain_labels(steps)))
        labels = self._labels(y, len(numbers), "steps", unknown_labels)
        return self._apply(partial(label_steps, numbers, labels), None)

    def correct(self, y: Any, *, step: Any, unknown_labels: Unknown = "record") -> Step:
        """Replace one step's label. Every figure is then as if this one had come in its place.

        Answers and decisions that were given stand, as do pauses and looks that took place.
        """
        label = self._labels([y], 1, "steps", unknown_labels)
        return self._apply(
            Correction(self._model._predictor, _step_number(step), label, None), None
        )[0]

    def observe(
        self,
        X: Any,
        y: Any,
        *,
        ids: Any = None,
        groups: Any = None,
        unknown_labels: Unknown = "record",
    ) -> list[Step]:
        """For each row in turn, predict it and then record its label.

        Give rows in the order in which they occurred. Rows sorted by label look like drift.
        """
        rows = self._new_rows(X, ids, groups)
        rows.batch.labels = labels = self._labels(y, len(rows.batch), "rows of X", unknown_labels)
        rows.batch.warnings += self._model._predictor.task.label_notices(labels, whole_file=False)
        return self._apply(partial(observe_steps, rows), ids)

    def figures(self) -> dict[str, Any]:
        """The service's running figures: `error_rate`, `drift`, `guarantee` and the rest."""
        figures = copy.deepcopy(session_figures(self._log.record))
        del figures["id_column"]
        return figures

    def queue(self) -> list[int]:
        """The numbers of the steps that wait for a person, oldest first."""
        with self._turn:
            return self._log.waiting()

    def events(self) -> list[dict[str, Any]]:
        """Each opening, new threshold, pause and alarm, oldest first."""
        return copy.deepcopy(self._log.events)

    def report(self, by: Period = "day") -> list[dict[str, Any]]:
        """With a policy: the figures of `automation` for each "day", "week" or "month", in UTC."""
        if by not in get_args(Period):
            raise ValueError(f"by must be one of {get_args(Period)}, not {by!r}.")
        with self._turn:
            automation = require_policy(SessionState.load(self._log.record["state"]))
            return report_by(by, automation, self._log)

    def __getstate__(self) -> dict[str, Any]:
        with self._turn:
            return {"model": self._model, "log": self._log.dump()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        MemorySession.__init__(self, state["model"], MemoryLog(**state["log"]))

    def _new_rows(self, X: Any, ids: Any, groups: Any) -> NewRows:
        if not len(batch := self._model._read(X, groups)):
            raise ValueError("X has no rows.")
        if self._model._predictor.schema.entities and batch.entities is None:
            raise ValueError(
                "This was fitted with entities, and a session counts each once. So give each row's "
                "entity in groups, with None for a row that stands alone."
            )
        if ids is not None and len(ids := _values(ids)) != len(batch):
            raise ValueError(f"ids must hold one id for each of the {len(batch):,} rows of X.")
        return NewRows.of(batch, None if ids is None else _id_column(ids))

    def _labels(
        self, y: Any, count: int, of: str, unknown: Unknown, may_lack_some: bool = False
    ) -> Labels:
        if unknown not in get_args(Unknown):
            raise ValueError(f"unknown_labels must be one of {get_args(Unknown)}, not {unknown!r}.")
        if not count:
            raise ValueError(f"There are no {of} to label.")
        if len(y := plain_labels(y)) != count:
            raise ValueError(f"y must hold one label for each of the {count:,} {of}.")
        present = (labels := self._model._reviews(y)).present
        if not (present.any() if may_lack_some else present.all()):
            raise ValueError(
                f"y has no label at position {present.argmin()}. A row whose label is not known "
                "yet goes to predict, and to label once it is."
            )
        if unknown == "refuse":
            self._model._predictor.task.refuse_unknown(labels)
        return labels

    def _apply(self, action: Action, ids: Any) -> list[Step]:
        with self._turn:
            session = Session(self._model._predictor, self._log, self._replayed)
            try:
                reply, writes = work_out(action, session, _now())
            except (Conflict, NotFound) as error:
                raise InvalidInput(error.code, error.detail) from None
            steps = self._in_own_terms(reply["steps"], [] if ids is None else _values(ids))
            # First, since a filter can turn a warning into an error.
            warn(reply["warnings"], depth=4)
            self._log.save(writes)
            self._replayed = session.replayed()
        return steps

    def _in_own_terms(self, steps: list[Step], ids: Sequence[Any]) -> list[Step]:
        """Classes and ids as the user gave them, and not as texts. The log shares no part."""
        model, id_of = self._model, dict(zip(_id_column(ids).values, ids, strict=True))
        class_of = getattr(model, "_class_of", {})
        for step in steps:
            if "id" in step:
                step["id"] = id_of[step["id"]]
            if "proposal" in step and class_of:
                step["proposal"] = class_of[step["proposal"]]
            if "prediction_set" in step:
                step["label"] = class_of[step["label"]]
                step["prediction_set"] = [class_of[name] for name in step["prediction_set"]]
                step["e_values"] = {class_of[name]: e for name, e in step["e_values"].items()}
            if "interval" in step:
                low, high = step["interval"]
                step["interval"] = [
                    -math.inf if low is None else low,
                    math.inf if high is None else high,
                ]
                # They are those of `candidates`, which a session does not take.
                del step["e_values"]
        return steps


def _now() -> str:
    return datetime.now(UTC).isoformat()


def _values(given: Any) -> list[Any]:
    """One value will do for a list of one."""
    return list(map(plain_value, plain_labels(given)))


def _step_number(step: Any) -> int:
    number = plain_value(step.get("step") if isinstance(step, dict) else step)
    if type(number) is not int:
        raise ValueError(f"steps must be what predict gave, or their numbers, not {number!r}.")
    return number


def _id_column(ids: Sequence[Any]) -> IdColumn:
    return IdColumn("ids", read_ids([{"ids": id} for id in ids], ["ids"])["ids"])

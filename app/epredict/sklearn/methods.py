"""What a fitted predictor of either task can be asked, in scikit-learn's terms."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, Generic, TypeVar, cast, get_args

import numpy as np
from pydantic import BaseModel, ValidationError

from epredict.errors import InvalidInput, Notice
from epredict.predictors import (
    Batch,
    Comparison,
    Contender,
    Labels,
    Policy,
    PolicySpec,
    Predictor,
    Reasons,
    Selection,
    SetOptions,
    check_explainable,
    compare,
    evaluate,
    evaluate_policy,
    reasons_of,
    rows_with_labels,
)
from epredict.rule_names import SetRuleName
from epredict.sklearn.columns import plain_column, plain_groups, plain_labels, without_infinities
from epredict.sklearn.frames import frame_like
from epredict.sklearn.parameters import plain

Made = TypeVar("Made")
Report = TypeVar("Report")
Schema = TypeVar("Schema", bound=BaseModel)


class Methods(ABC, Generic[Made, Report]):
    _predictor: Predictor

    def evaluate(
        self,
        X: Any,
        y: Any,
        epsilon: float = 0.05,
        set_rule: SetRuleName = "bb",
        *,
        groups: Any = None,
        policy: Mapping[str, Any] | None = None,
    ) -> Report:
        """The service's report on labelled rows: coverage, sizes or widths, and more, as a dict.

        Rows whose label is missing, or a text such as "NA" that is no class, are left out.
        `policy` holds arguments of `select`, and adds `decisions`: what that would settle and get
        wrong.
        """
        options, batch = _options(epsilon, set_rule), self._labelled(X, y, groups)
        report = evaluate(self._predictor, batch, options)
        if policy is not None:
            wanted = validated(PolicySpec, self._in_labels(policy)).policy()
            report["decisions"] = evaluate_policy(self._predictor, batch, wanted)
        warn(report["warnings"])
        return cast(Report, report)

    def compare(
        self,
        other: Any,
        X: Any,
        y: Any,
        epsilon: float = 0.05,
        set_rule: SetRuleName = "bb",
        *,
        groups: Any = None,
        policy: Mapping[str, Any] | None = None,
    ) -> Comparison:
        """Whether this model is better than the `other`, on labelled rows that neither has seen.

        Gives a dict with the `verdict`, which may be "cannot_tell", its `detail`, and the paired
        `differences` with their intervals. With a `policy`, it goes by what each would settle.
        """
        if not isinstance(other, Methods):
            raise ValueError(
                f"other must be a fitted or a loaded epredict model, not {type(other).__name__}."
            )
        batches = [own._labelled(X, y, groups) for own in (self, other)]
        ours, theirs = map(Contender, (self._predictor, other._predictor), batches)
        wanted = None if policy is None else validated(PolicySpec, self._in_labels(policy)).policy()
        comparison = compare(ours, theirs, _options(epsilon, set_rule), wanted)
        warn(comparison["warnings"])
        return comparison

    def explain(self, X: Any, labels: Any = None) -> Reasons:
        """For each row, a list of each `column`, its `value` and its `effect`, the strongest first.

        They are for the answer of `predict`, or for other `labels`, such as those of `select`. They
        are about the model, not the world, and promise nothing. Only built-in learners give them.
        """
        check_explainable(predictor := self._predictor)
        warn((batch := self._read(X, None, labels)).warnings)
        if labels is None:
            return reasons_of(predictor, batch, predictor.predict(batch, SetOptions()).points)
        own = batch.true_labels
        if not own.present.all() or not all(map(predictor.task.can_hold, own.plain)):
            raise ValueError("labels must hold, for each row, a label that the model can give.")
        return reasons_of(predictor, batch, own.encoded)

    def _labelled(self, X: Any, y: Any, groups: Any) -> Batch:
        batch = self._read(X, groups, () if y is None else y)
        rows, unlabelled = rows_with_labels(batch.true_labels, "y")
        batch = batch[rows] if unlabelled else batch
        unknown = self._predictor.task.label_notices(batch.true_labels, whole_file=False)
        batch.warnings += unknown + unlabelled
        return batch

    def _select(self, X: Any, groups: Any, rate: Any, delta: Any, **others: Any) -> Selection:
        batch = self._read(X, groups)
        # Checked apart, since these may be smaller here than the service allows.
        levels = {"false_discovery_rate": level("false_discovery_rate", rate)}
        levels["delta"] = level("delta", delta)
        # Left at its default, the rate was most likely not given at all.
        if others.get("rates") and rate == Policy().rate:
            del levels["false_discovery_rate"]
        spec = validated(
            PolicySpec, self._in_labels(others | {"standing": bool(others["standing"])})
        )
        policy = spec.model_copy(update=levels).policy()
        selection = self._predictor.select(batch, policy)
        warn(selection.warnings, depth=4)
        return selection

    def _in_labels(self, policy: Mapping[str, Any]) -> dict[str, Any]:
        """A policy's fields as the service takes them."""
        if not isinstance(policy, Mapping):
            raise ValueError(f"policy must be a dict of select's arguments, not {policy!r}.")
        given = {name: plain(value) for name, value in policy.items() if value is not None}
        if (never := given.get("never_labels")) is not None:
            several = never if isinstance(never, list) else [never]
            given["never_labels"] = list(map(self._label_name, several))
        for name in ("rates", "miss_rates"):
            if isinstance(rates := given.get(name), dict):
                given[name] = {self._label_name(label): rate for label, rate in rates.items()}
        return given

    def _label_name(self, value: Any) -> str:
        return str(value)

    def _read(self, X: Any, groups: Any = None, y: Any = None) -> Batch:
        """The rows, with the outputs of any model of the user's own, and any labels."""
        batch = self._batch(X)
        if y is not None:
            if len(y := plain_labels(y)) != len(batch):
                raise ValueError(f"y must hold one label for each of the {len(batch):,} rows of X.")
            batch.labels = self._labels(y)
        if groups is not None:
            if (reader := self._predictor.schema.entities) is None:
                raise ValueError("groups names entities, and this was fitted without any.")
            batch.entities = reader.read({reader.name: plain_groups(groups, len(batch))})
            # X may have named them too.
            batch.warnings = [w for w in batch.warnings if w["code"] != "known_entities"]
            batch.warnings += self._predictor.known_rows.entity_notices(batch.entities)
        return batch

    @abstractmethod
    def _batch(self, X: Any) -> Batch: ...

    def _labels(self, y: Any) -> Labels:
        name = self._predictor.plan.label_column
        rows = [{name: value} for value in plain_column(y)]
        labels: Labels = self._predictor.task.read_labels(rows)
        return labels

    def _reviews(self, y: Any) -> Labels:
        """A session's labels."""
        return self._labels(y)

    def _predict(self, batch: Batch, options: SetOptions) -> Made:
        return cast(Made, self._predictor.predict(batch, options))

    def _at_each_level(
        self, X: Any, epsilon: Any, rule: SetRuleName, groups: Any, take: Callable[[Made], Any]
    ) -> Any:
        """One result, or for several values of `epsilon` a dict of them."""
        levels, results = plain(epsilon), {}
        is_several = isinstance(levels, list)
        wanted = [_options(each, rule) for each in (levels if is_several else [levels])]
        warn((batch := self._read(X, groups)).warnings, depth=4)
        if is_several:
            self._predictor.outputs(batch)
        for options in wanted:
            results[options.epsilon] = take(self._predict(batch, options))
            warn(self._predictor.set_notices(batch, options), depth=4)
        return results if is_several else results[wanted[0].epsilon]


def read_columns(predictor: Predictor, columns: dict[str, Any], row_count: int) -> Batch:
    # Looking for infinities first would slow every call.
    with suppress(InvalidInput):
        # If it takes no columns, empty rows still give their number.
        return predictor.read(columns or [{}] * row_count)
    finite, notices = without_infinities(columns)
    batch = predictor.read(finite)
    batch.warnings += notices.values()
    return batch


def table(X: Any, values: Any, names: Iterable[Any], as_frame: bool) -> Any:
    """An answer of rows × `names`, in the form that was asked for."""
    return frame_like(X, dict(zip(names, values.T, strict=True))) if as_frame else values


def warn(notices: Iterable[Notice], depth: int = 3) -> None:
    """`depth` is how many calls up the user's own code is."""
    for notice in notices:
        warnings.warn(notice["detail"], stacklevel=depth)


def verdict_frame(X: Any, selection: Selection, proposals: Any) -> Any:
    columns = {selection.proposer.noun: proposals, "accepted": selection.accepted}
    columns["confidence"] = selection.confidences
    if "threshold" in selection.heading:
        columns["threshold"] = np.full(len(proposals), selection.threshold, np.float64)
    elif by_label := selection.heading.get("thresholds"):
        names = selection.proposer.plain(selection.labels)
        columns["threshold"] = np.array([by_label[name] for name in names], np.float64)
    return frame_like(X, columns)


def validated(schema: type[Schema], given: Mapping[str, Any]) -> Schema:
    try:
        return schema(**given)
    except ValidationError as error:
        found = error.errors()[0]
        name = ".".join(map(str, found["loc"]))
        raise ValueError(f"{name}: {found['msg']}; got {found['input']!r}.") from None


def _options(epsilon: Any, rule: SetRuleName) -> SetOptions:
    if rule not in get_args(SetRuleName):
        raise ValueError(f"set_rule must be one of {get_args(SetRuleName)}, not {rule!r}.")
    return SetOptions(level("epsilon", epsilon), rule)


def level(name: str, value: Any) -> float:
    if not isinstance(value, Real | Decimal) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a number between 0 and 1, not {value!r}.")
    return float(value)

"""A session's steps, and its predictor's training table, as plain rows that a fit can read."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import Any

from epredict.errors import Conflict, InvalidInput
from epredict.message_format import counted, listed
from epredict.predictors import (
    Batch,
    Predictor,
    RefitSpec,
    SessionState,
    blocks,
    in_batches,
    roles_of_steps,
    stored_rows,
)
from epredict.store.steps import SqlLog
from epredict.store.tables import Record
from epredict.tables import EncodedRows, Table, match_names, sort_labels, text_key, unique_names

ROW_COLUMNS = ("cells", "unseen", "label", "row")
_ROWS_AT_ONCE = 10_000
# The share of a refit's test rows that calibrates. The others train, beside the teaching rows.
_CALIBRATING = 0.9
# A row, its role, and its entity if it has one.
_Candidate = tuple[Record, str, Hashable]


class RefitRows:
    """Marks each row with where it came from, and then gives the settings to fit on them all."""

    def __init__(self, predictor: Predictor, state: SessionState) -> None:
        self._predictor, self._has_policy, plan = predictor, bool(state.automation), predictor.plan
        self._carried = carried_columns(predictor, state.id_column)
        names = [*plan.columns, plan.label_column, *self._carried, "calibrates", "source"]
        *_, self._marks, self._source = unique_names(names)[0]
        self.counts = {f"{role}_rows": 0 for role in ("training", "review", "test", "left_out")}
        self._labels: set[Any] = set()
        self.scoreless_tests = 0

    def each(self, table: Table | None, log: SqlLog) -> Iterator[Record]:
        """No row teaches if a test row has its entity, as one that was held out before may."""
        tested = set[Hashable]()
        if self._predictor.plan.has_entities:
            tested = {entity for _, role, entity in self._of_session(log) if role == "test"}
            tested.discard(None)
        for row, role, entity in chain(self._of_training(table), self._of_session(log)):
            has_score = self._predictor.task.has_score(row[self._predictor.plan.label_column])
            self.scoreless_tests += role == "test" and not has_score
            if role == "left_out" or not has_score or (role != "test" and entity in tested):
                self.counts["left_out_rows"] += 1
            else:
                yield self._marked(row, role)
        if (count := self.counts["test_rows"]) < 2:
            kind = "steps since its last pause" if self._has_policy else "steps"
            raise Conflict(
                "no_labelled_rows",
                f"The session has {counted(count, 'row')} to calibrate a new predictor on. Label "
                f"its {kind}, oldest first.",
            )

    def spec(self, keeps_order: bool) -> RefitSpec:
        """The earlier settings as they were resolved, so that new rows change none of them."""
        plan = self._predictor.plan
        # Only the first fold calibrates a policy, and more folds would share the test rows out.
        # Those rows have the live shares already.
        dropped = {"folds", "fold_weights", "label_shares", "labels"}
        settings = plan.model_dump(exclude=dropped, exclude_none=True) | {"method": "split"}
        settings |= {"calibration_column": self._marks, "from_reviews": self._has_policy}
        if plan.traits.needs_training_rows:
            settings["calibration_fraction"] = _CALIBRATING
        if plan.labels:
            labels = plan.labels + self._new_labels()
            # An imported predictor comes without its request, but its order shows.
            keeps_order |= plan.labels != sort_labels(plan.labels)
            settings["labels"] = labels if keeps_order else sort_labels(labels)
        return RefitSpec(**settings)

    def _of_training(self, table: Table | None) -> Iterator[_Candidate]:
        if table is not None:
            for row, entity in _rows_of_table(table, self._predictor, self._carried):
                yield row, "training", self._entity_of(row, entity)

    def _of_session(self, log: SqlLog) -> Iterator[_Candidate]:
        steps = (step | {"role": role} for role, step in roles_of_steps(log, *ROW_COLUMNS))
        for part in in_batches(steps):
            rows = rows_of_steps(part, self._predictor, self._carried)
            for row, step in zip(rows, part, strict=True):
                yield row, step["role"], self._entity_of(row, step["entity"])

    def _entity_of(self, row: Record, named: float | None) -> Hashable:
        plan = self._predictor.plan
        if plan.duplicates_as_one and plan.entity_column is None:
            return tuple(row[name] for name in (*plan.features, plan.label_column))
        return named

    def _marked(self, row: Record, role: str) -> Record:
        self.counts[f"{role}_rows"] += 1
        if (plan := self._predictor.plan).labels:
            self._labels.add(row[plan.label_column])
        return row | {self._marks: role == "test", self._source: role}

    def _new_labels(self) -> list[str]:
        plan = self._predictor.plan
        known = set(map(text_key, plan.labels))
        new = {text_key(own): own for own in sorted(self._labels) if text_key(own) not in known}
        if new and plan.traits.reads_outputs:
            raise InvalidInput(
                "no_column_for_label",
                f"The session has the labels {listed(new.values())}, for which your own model "
                "gives no probability. Train it again with them, and fit on its new output.",
            )
        return list(new.values())


def carried_columns(predictor: Predictor, id_column: str | None = None) -> list[str]:
    """The columns that a new fit needs or that name a row, and that the predictor does not read."""
    plan = predictor.plan
    names = dict.fromkeys([plan.entity_column, plan.time_column, id_column])
    return [name for name in names if name and match_names([name], plan.columns) == [None]]


def rows_of_steps(
    steps: Iterable[Record], predictor: Predictor, carried: list[str]
) -> Iterator[Record]:
    for part in in_batches(steps):
        given, labels = ([step[key] for step in part] for key in ("row", "label"))
        yield from _as_understood(stored_rows(part), labels, given, predictor, carried)


def _rows_of_table(
    table: Table, predictor: Predictor, carried: list[str]
) -> Iterator[tuple[Record, float | None]]:
    """Each labelled row, with its entity's key."""
    labels = predictor.task.read_labels(table)
    batch = predictor.schema.read(table, labels.present)
    for rows in blocks(len(batch), _ROWS_AT_ONCE):
        present = labels.present[rows]
        given = (
            table.rows(rows.start, _ROWS_AT_ONCE, keeps_units=True)
            if carried
            else [{}] * len(present)
        )
        labelled = [row for row, has_label in zip(given, present, strict=True) if has_label]
        part = batch[rows][present]
        plain = _as_understood(part, labels[rows][present].plain, labelled, predictor, carried)
        keys = [None] * len(part) if part.entities is None else part.entities.tolist()
        yield from zip(plain, keys, strict=True)


def _as_understood(
    batch: Batch,
    labels: Iterable[Any],
    given: list[Record],
    predictor: Predictor,
    carried: list[str],
) -> Iterator[Record]:
    """The predictor's own columns as it read them, and the `carried` ones as they were `given`."""
    rows = predictor.schema.reader.as_rows(EncodedRows(batch.matrix, batch.texts))
    for row, label, own in zip(rows, labels, given, strict=True):
        names = zip(carried, match_names(carried, own), strict=True)
        yield (
            row
            | {name: own.get(found or "") for name, found in names}
            | {predictor.plan.label_column: label}
        )

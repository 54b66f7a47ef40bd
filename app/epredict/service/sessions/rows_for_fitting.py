"""A session's steps, and its predictor's training table, as plain rows that a fit can read."""

from collections.abc import Iterable, Iterator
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


class RefitRows:
    """Marks each row with where it came from, and then gives the settings to fit on them all."""

    def __init__(self, predictor: Predictor, state: SessionState) -> None:
        self._predictor, self._has_policy, plan = predictor, bool(state.automation), predictor.plan
        self._carried = carried_columns(predictor, state.id_column)
        names = [*plan.columns, plan.label_column, *self._carried, "calibrates", "source"]
        *_, self._marks, self._source = unique_names(names)[0]
        self.counts = {f"{role}_rows": 0 for role in ("training", "review", "test", "left_out")}
        self._labels: set[Any] = set()

    def of_training(self, table: Table) -> Iterator[Record]:
        for row in _rows_of_table(table, self._predictor, self._carried):
            yield self._marked(row, "training")

    def of_session(self, log: SqlLog) -> Iterator[Record]:
        for part in in_batches(
            step | {"role": role} for role, step in roles_of_steps(log, *ROW_COLUMNS)
        ):
            used = [step for step in part if step["role"] != "left_out"]
            self.counts["left_out_rows"] += len(part) - len(used)
            for row, step in zip(
                rows_of_steps(used, self._predictor, self._carried), used, strict=True
            ):
                yield self._marked(row, step["role"])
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
            settings["labels"] = labels if keeps_order else sort_labels(labels)
        return RefitSpec(**settings)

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


def _rows_of_table(table: Table, predictor: Predictor, carried: list[str]) -> Iterator[Record]:
    labels = predictor.task.read_labels(table)
    batch = predictor.schema.read(table, labels.present)
    for rows in blocks(len(batch), _ROWS_AT_ONCE):
        present = labels.present[rows]
        given = table.rows(rows.start, _ROWS_AT_ONCE) if carried else [{}] * len(present)
        labelled = [row for row, has_label in zip(given, present, strict=True) if has_label]
        yield from _as_understood(
            batch[rows][present], labels[rows][present].plain, labelled, predictor, carried
        )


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

"""Where a session keeps its steps, and the form that they have there."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Floats
from epredict.conformal import Outlier
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch, Labels

# A session's own record, or a step's. `store/tables.py` describes their columns.
Record = dict[str, Any]
_PACKED = np.dtype("<f8")
# A recount's figures begin where a block of so many counts does, as the service stores them.
RECOUNTED_BLOCK = 1024


class SessionLog(Protocol):
    """A session only reads its log, and hands back `Writes`. So a refusal changes nothing."""

    # What `Session.record` last gave.
    record: Record

    def having(self, column: str, values: Sequence[Any], *columns: str) -> Iterator[Record]:
        """Copies of the steps that have one of these ascending values, in a column with an index.

        They come in that order, and have at least these `columns`.
        """

    def counted_entities(self, keys: Sequence[float]) -> set[float]:
        """Those of these entities that have a counted step."""

    def outliers_up_to(self, level: float) -> list[Outlier]:
        """In ascending order."""

    def kinds_by_day(self) -> Iterable[tuple[str, Sequence[Any], int, float | None, int]]:
        """For each day and `kind`: its steps, the sum of their `size`s, and how many have one."""

    def count_in_blocks(self) -> int: ...

    def blocks_after(self, count: int) -> Iterator[tuple[int, bytes]]:
        """In order, each block of scores that has later steps, with the count of its last."""


class Writes(NamedTuple):
    """What one change adds to a log, which must take all of it or none."""

    record: Record
    new_steps: list[Record]
    changed_steps: dict[int, Record]
    blocks: dict[int, bytes]
    # These replace the log's outliers up to that level, which is 0 if it had none so low.
    outliers: list[Outlier]
    level_taken: float
    events: list[Record]
    # After a correction: the first count whose figures are new, and a record for it and each later
    # one. Its fields replace those steps' columns of the same names.
    recounted: tuple[int, NDArray[np.void]] | None = None


def in_batches(steps: Iterable[Record], size: int = 5000) -> Iterator[list[Record]]:
    rest = iter(steps)
    while batch := list(islice(rest, size)):
        yield batch


def pack(values: Floats) -> bytes:
    return values.astype(_PACKED, copy=False).tobytes()


def unpack(blobs: list[bytes]) -> Floats:
    """One row for each blob."""
    shape = len(blobs), len(blobs[0]) // 8
    return np.frombuffer(b"".join(blobs), _PACKED).reshape(shape).astype(np.float64)


def row_columns(batch: Batch) -> dict[str, list[Any]]:
    """What steps keep of rows that were just read."""
    whole, size = pack(batch.matrix), _PACKED.itemsize * batch.matrix.shape[1]
    columns: dict[str, list[Any]] = {
        "cells": [whole[row * size : (row + 1) * size] for row in range(len(batch))]
    }
    if batch.entities is not None:
        columns["entity"] = [None if math.isnan(key) else key for key in batch.entities.tolist()]
    if texts := batch.texts:
        columns["unseen"] = [
            [(key, texts[key]) for key in keys.tolist() if key in texts] or None
            for keys in batch.matrix
        ]
    # Only a library's caller brings these, from models that cannot be run again on the cells.
    if batch.outputs is not None:
        columns["outputs"] = list(batch.outputs.swapaxes(0, 1).copy())
    return columns


def stored_rows(steps: list[Record], labels: Labels | None = None) -> Batch:
    texts = {key: text for step in steps for key, text in step.get("unseen") or ()}
    batch = Batch(unpack([step["cells"] for step in steps]), texts, labels=labels)
    if "outputs" in steps[0]:
        batch.outputs = np.stack([step["outputs"] for step in steps], axis=1)
    return batch


def labelled_rows(steps: list[Record], predictor: Predictor) -> Batch:
    return stored_rows(steps, predictor.task.stored_labels([step["label"] for step in steps]))

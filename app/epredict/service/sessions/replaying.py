"""Rebuilding a calibration set that is too large for its session's record."""

import io
from collections.abc import Sequence
from itertools import chain, islice

import numpy as np

from epredict.arrays import Floats
from epredict.conformal import ScoredRows
from epredict.predictors import Batch, Predictor, Session
from epredict.service.sessions.views import stored_rows, unpack
from epredict.store.steps import SessionLog
from epredict.store.tables import Record

# Reading so many steps one by one takes some tens of milliseconds.
BLOCK_STEPS = 4096
_COLUMNS = ("cells", "label", "fold_scores", "membership")


def replay(session: Session, log: SessionLog, known: int) -> None:
    """Add the counted steps that came after the first `known`."""
    count, predictor = session.totals.count, session.predictor
    if known == count:
        return
    if not session.keeps_scores:
        for steps in log.batches("count", known, count, *_COLUMNS):
            if kept := [step for step in steps if step["label"] is not None]:
                session.replay(_labelled_rows(kept, predictor))
        return
    parts = []
    for last, arrays in log.blocks_after(known):
        block = _unpacked(arrays)
        parts.append(block.after(known - (last - block.scores.shape[1])))
        known = last
    parts += (_scored(steps, predictor) for steps in log.batches("count", known, count, *_COLUMNS))
    session.replay(ScoredRows.joined(parts))


def new_blocks(session: Session, log: SessionLog, unstored: list[Record]) -> dict[int, bytes]:
    """Every block that is now full, by its last count. The latest steps are still `unstored`."""
    count, done, blocks = session.totals.count, log.count_in_blocks(), {}
    stored = log.batches("count", done, count - len(unstored), *_COLUMNS)
    steps = chain(chain.from_iterable(stored), unstored)
    for last in range(done + BLOCK_STEPS, count + 1, BLOCK_STEPS):
        blocks[last] = _packed(_scored(list(islice(steps, BLOCK_STEPS)), session.predictor))
    return blocks


def membership_of(steps: Sequence[Record], predictor: Predictor) -> Floats | None:
    """Counted steps × groups. A counted step lacks its label only once it is erased."""
    if not (grouping := predictor.grouping):
        return None
    membership = np.zeros((len(steps), 1 + len(grouping.names)))
    if whole := [at for at, step in enumerate(steps) if step["label"] is not None]:
        rows = _labelled_rows([steps[at] for at in whole], predictor)
        membership[whole] = grouping.true_membership(rows)
    for at, step in enumerate(steps):
        if step["label"] is None:
            [kept] = unpack([step["membership"]])
            membership[at, : len(kept)] = kept
    return membership


def _labelled_rows(steps: list[Record], predictor: Predictor) -> Batch:
    return stored_rows(steps, predictor.task.stored_labels([step["label"] for step in steps]))


def _scored(steps: list[Record], predictor: Predictor) -> ScoredRows:
    scores = unpack([step["fold_scores"] for step in steps]).T
    return ScoredRows.of(scores, membership_of(steps, predictor))


def _packed(rows: ScoredRows) -> bytes:
    file = io.BytesIO()
    for array in rows:
        if array is not None:
            np.save(file, np.ascontiguousarray(array), allow_pickle=False)
    return file.getvalue()


def _unpacked(content: bytes) -> ScoredRows:
    file, arrays = io.BytesIO(content), []
    while file.tell() < len(content):
        arrays.append(np.load(file))
    return ScoredRows(*arrays)

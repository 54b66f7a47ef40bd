"""Rebuilding a calibration set that is too large for its session's record."""

import io
import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from epredict.arrays import Floats
from epredict.conformal import ScoredRows
from epredict.predictors.predictor import Predictor
from epredict.predictors.sessions.log import Record, SessionLog, in_batches, labelled_rows, unpack
from epredict.predictors.sessions.scoreless import only_scored

# Reading so many steps one by one takes some tens of milliseconds.
BLOCK_STEPS = 4096
_COLUMNS = ("cells", "label", "fold_scores", "membership")


def replay(predictor: Predictor, log: SessionLog, known: int, count: int) -> None:
    """Add to the predictor's engine the counted steps that came after the first `known`."""
    engine = predictor.engine
    if known == count:
        return
    if not engine.keeps_scores:
        for steps in in_batches(_counted(log, known, count)):
            if kept := [step for step in steps if step["label"] is not None]:
                rows = labelled_rows(kept, predictor)
                engine.add(predictor.cases(rows, rows.true_labels[:, None]))
        return
    parts = []
    for last, arrays in log.blocks_after(known):
        block = _unpacked(arrays)
        parts.append(block.after(known - (last - block.scores.shape[1])))
        known = last
    parts += (_scored(steps, predictor) for steps in in_batches(_counted(log, known, count)))
    if (scored := only_scored(ScoredRows.joined(parts))).scores.size:
        engine.add_scored(scored)


def new_blocks(
    predictor: Predictor, log: SessionLog, count: int, unstored: list[Record]
) -> dict[int, bytes]:
    """Every block that is now full, by its last count. The latest steps are still `unstored`."""
    done = log.count_in_blocks()
    steps = chain(_counted(log, done, count - len(unstored)), unstored)
    return {
        last: _packed(_scored(list(islice(steps, BLOCK_STEPS)), predictor))
        for last in range(done + BLOCK_STEPS, count + 1, BLOCK_STEPS)
    }


def corrected_block(
    predictor: Predictor, log: SessionLog, count: int, step: Record
) -> dict[int, bytes]:
    """The block that holds this step, which the log has as it was, if that block is full."""
    last = math.ceil(step["count"] / BLOCK_STEPS) * BLOCK_STEPS
    if last > count:
        return {}
    steps = list(_counted(log, last - BLOCK_STEPS, last))
    steps[step["count"] - last - 1] = step
    return {last: _packed(_scored(steps, predictor))}


def membership_of(steps: Sequence[Record], predictor: Predictor) -> Floats | None:
    """Counted steps × groups. A counted step lacks its label only once it is erased."""
    if not (grouping := predictor.grouping):
        return None
    membership = np.zeros((len(steps), 1 + len(grouping.names)))
    if whole := [at for at, step in enumerate(steps) if step["label"] is not None]:
        rows = labelled_rows([steps[at] for at in whole], predictor)
        membership[whole] = grouping.true_membership(rows)
    for at, step in enumerate(steps):
        if step["label"] is None:
            [kept] = unpack([step["membership"]])
            membership[at, : len(kept)] = kept
    return membership


def _counted(log: SessionLog, after: int, last: int) -> Iterator[Record]:
    return log.having("count", range(after + 1, last + 1), *_COLUMNS)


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

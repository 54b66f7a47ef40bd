"""Labels that a session counts as misses, but that give its calibration set no score.

Only a number's "none of these" is such a label. Its stored scores are infinite, which still marks
it once the step is erased.
"""

from itertools import pairwise

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import ScoredRows
from epredict.predictors.engines.engine import Cases, Engine, TrueLabelEvidence


def learn_scored(engine: Engine, cases: Cases, draws: Floats) -> TrueLabelEvidence:
    """As `Engine.learn`, except that rows with no score are only assessed, and have no p-value."""
    if not engine.keeps_scores or (is_scored := np.isfinite(cases.scores[0, :, 0])).all():
        return engine.learn(cases, draws)
    e_values, p_values = [], list[float | None]()
    for rows in runs_of(is_scored):
        membership = None if cases.membership is None else cases.membership[rows]
        scores = np.ascontiguousarray(cases.scores[:, rows])
        run = Cases(cases.matrix[rows], cases.labels[rows], scores, membership)
        if is_scored[rows.start]:
            learned = engine.learn(run, draws[rows])
            e_values.append(learned.e_values)
            p_values += learned.p_values
        else:
            e_values.append(engine.assess(run, False)[0][:, :, 0])
            p_values += [None] * len(run.matrix)
    return TrueLabelEvidence(np.concatenate(e_values, axis=1), cases.scores[:, :, 0], p_values)


def only_scored(rows: ScoredRows) -> ScoredRows:
    if (is_scored := np.isfinite(rows.scores[0])).all():
        return rows
    if rows.patterns is None or rows.pattern_of_row is None:
        return ScoredRows(rows.scores[:, is_scored])
    used, pattern_of_row = np.unique(rows.pattern_of_row[is_scored], return_inverse=True)
    return ScoredRows(rows.scores[:, is_scored], rows.patterns[used], pattern_of_row)


def runs_of(marks: Bools) -> list[slice]:
    """Cut wherever the mark changes."""
    cuts = [0, *(np.flatnonzero(marks[1:] != marks[:-1]) + 1).tolist(), len(marks)]
    return [slice(start, stop) for start, stop in pairwise(cuts)]

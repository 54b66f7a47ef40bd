"""The maths: arrays in, arrays out.

Arrays of scores and e-values have the axes folds × rows × labels, or the last two of them.
"""

from epredict.conformal.adaptive import E_VALUE_CUT, AdaptiveThreshold, adaptive_bar, adaptive_set
from epredict.conformal.audits import NO_EVIDENCE, PAUSE_AT, after_label, wrong_bounds
from epredict.conformal.bounds import chernoff, hoeffding, iterated_logarithm_envelope
from epredict.conformal.calibration import (
    Calibration,
    ScoreTransform,
    e_value_of_last,
    untransformed,
)
from epredict.conformal.ceilings import Ceiling
from epredict.conformal.draws import row_draws, row_hashes, uniforms
from epredict.conformal.drift import (
    DriftMartingale,
    InputDrift,
    binned_p_values,
    p_value_of_last,
    score_histogram,
)
from epredict.conformal.efficiency import error_curve, log_criteria
from epredict.conformal.folds import FoldWeights, Weighting
from epredict.conformal.groups import GroupCells
from epredict.conformal.growing import GrowingCalibration
from epredict.conformal.intervals import around, bb_interval, conformal_interval
from epredict.conformal.lanes import (
    EVERY,
    NONE,
    Judged,
    LaneTest,
    Limits,
    lane_tests,
    rows_for_floor,
)
from epredict.conformal.looks import Looks, share_of_test
from epredict.conformal.misses import chance_of_misses
from epredict.conformal.paired import CONFIDENCE, Ratio, chance_of_so_many, paired_interval
from epredict.conformal.ranks import RankIndex, Ranks, rank_of_last
from epredict.conformal.residuals import FAR, distance_scores, distances
from epredict.conformal.scored_rows import ScoredRows
from epredict.conformal.scores import ScoreName, default_smoothing, nonconformity, smoothed
from epredict.conformal.selection import growth_for_batch, select_by_e_values, select_by_ranks
from epredict.conformal.session_totals import Outlier, SessionTotals, truncation_level
from epredict.conformal.sets import bb_set, bounded_set, conformal_set, rows_for_bb, rows_for_ranks
from epredict.conformal.shapley import shapley_evaluations, shapley_values
from epredict.conformal.standing import bars, passed_thresholds, rows_for_threshold
from epredict.conformal.student import student_e_values, student_p_value, t_at_e_value, t_at_p_value
from epredict.conformal.summaries import Grade, grade_places, jeffreys_grades, summarise

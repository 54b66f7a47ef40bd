"""A fitted e-predictor: tables, learners and the maths put together."""

from epredict.predictors.archive.container import is_predictor_file
from epredict.predictors.archive.file import PredictorFile, read_predictor_file, training_values
from epredict.predictors.calibration import FittedFold
from epredict.predictors.comparison import Comparison, Contender, check_comparable, compare
from epredict.predictors.evaluation import (
    evaluate,
    evaluate_held_out,
    evaluate_policy,
    evaluate_with_trade_offs,
    of_earlier_fit,
)
from epredict.predictors.fitting.callers_folds import fit_callers_folds
from epredict.predictors.fitting.folds import assemble, fit, fit_fold
from epredict.predictors.fitting.planning import make_plan
from epredict.predictors.fitting.preparing import Prepared, prepare
from epredict.predictors.fitting.text_vectors import (
    count_parts,
    encode_texts,
    encoded_here,
    with_encoder,
    with_vectors,
)
from epredict.predictors.hazards.named_columns import ColumnHints, column_hints, may_be_a_hazard
from epredict.predictors.models import FoldClassifier, FoldRegressor, TrainedRegressor, outputs_of
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import blocks
from epredict.predictors.plan import TRAINED_BEFORE, TRAINED_BY_CALLER, Plan
from epredict.predictors.policy import Level, Policy, PolicySpec
from epredict.predictors.predictor import Predictor, check_options
from epredict.predictors.reasons.of_rows import (
    Reason,
    Reasons,
    check_explainable,
    reason_columns,
    reasons_of,
    weight_of_reasons,
)
from epredict.predictors.rows.batch import NONE_OF_THESE, Batch, Label, Labels
from epredict.predictors.rows.given_outputs import check_logits, check_probabilities
from epredict.predictors.rows.grouping import ValueGroup
from epredict.predictors.rows.id_columns import read_ids
from epredict.predictors.rules.selection import checked_rule
from epredict.predictors.selection import Selection
from epredict.predictors.sessions.automation.figures import Period, report_by
from epredict.predictors.sessions.automation.tallies import Decision
from epredict.predictors.sessions.changes import (
    Action,
    IdColumn,
    NewRows,
    begin_session,
    erase_step,
    issue_steps,
    label_by_id,
    label_steps,
    observe_steps,
    work_out,
)
from epredict.predictors.sessions.correcting import Correction, Overtaken
from epredict.predictors.sessions.events import EventType
from epredict.predictors.sessions.figures import figures_after, session_figures
from epredict.predictors.sessions.log import Writes, in_batches, stored_rows
from epredict.predictors.sessions.memory_log import MemoryLog
from epredict.predictors.sessions.refitting import Role, roles_of_steps
from epredict.predictors.sessions.row_ids import ID_REPORTS, id_digest
from epredict.predictors.sessions.session import Replayed, Session
from epredict.predictors.sessions.settings import SessionPolicy, SessionRule, SessionSettings
from epredict.predictors.sessions.state import SessionState, require_policy
from epredict.predictors.sessions.step_views import audit_records, queued_steps
from epredict.predictors.sessions.together import work_out_together
from epredict.predictors.spec import (
    Group,
    LearnerName,
    Outputs,
    PredictorSpec,
    RefitSpec,
    Value,
)
from epredict.predictors.stored import StoredPredictor
from epredict.predictors.tasks import AnyEvaluation, AnyPredictions
from epredict.predictors.tasks.classes.predictions import Predictions
from epredict.predictors.tasks.classes.probability_columns import without_prefix
from epredict.predictors.tasks.classes.report import Evaluation
from epredict.predictors.tasks.labelled_rows import rows_with_labels
from epredict.predictors.tasks.numbers.intervals import Intervals
from epredict.predictors.tasks.numbers.report import RegressionEvaluation
from epredict.predictors.warm_up import warm_up

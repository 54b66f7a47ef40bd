"""Learners: fitted, stored as plain arrays, and evaluated by compiled code.

scikit-learn is slow to import, so only the functions that fit with it import it.
"""

from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoders.encoded_texts import EncodedPart, EncodedTexts, encode_part
from epredict.learners.encoders.encoder import EncoderId, identify_encoder
from epredict.learners.encoders.listing import encoder_names, require_installed
from epredict.learners.full.least_squares import Forecast, LeastSquares
from epredict.learners.inductive.auto import member_shares
from epredict.learners.inductive.probabilities import as_probabilities
from epredict.learners.interface import (
    BagLearner,
    Evaluator,
    Learner,
    LinearLearner,
    Method,
    Params,
    StoredModel,
)
from epredict.learners.models import (
    check_models,
    first_boosting,
    first_calls,
    fit_bag,
    fit_linear,
    fit_model,
    import_for_fitting,
    load_bag,
    load_evaluator,
    quietly_on_one_thread,
)
from epredict.learners.quick_forest import forest_errors
from epredict.learners.registry import LEARNER_TITLES, LEARNERS
from epredict.learners.regression.knees import (
    GREATEST_NUMBER,
    knee_of,
    learn_own_knee,
    own_outputs,
    rows_for_own_knee,
)
from epredict.learners.regression.scales import Scales, fit_scale, out_of_sample
from epredict.learners.training_rows import NO_TEXTS, TaskName, Texts, TrainingRows

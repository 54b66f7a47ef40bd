"""What a session refuses to take on, so that it can record the label of every step it issues."""

from epredict.errors import InvalidInput
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.spec import MAX_GROUPS

# A session may grow to this many times what a fit may start with, in groups and in its bag.
_GROWTH = 2


def check_new_rows(predictor: Predictor, batch: Batch, pending: int) -> None:
    plan = predictor.plan
    if predictor.schema.entities and batch.entities is None:
        raise InvalidInput(
            "missing_column",
            f"The rows have no column {plan.entity_column!r}, which a session needs to count "
            "each entity once. Add it, with null for a row that stands alone.",
        )
    limit = _GROWTH * (plan.traits.row_limit or 0)
    if limit and predictor.engine.sizes[0] + pending + len(batch) > limit:
        raise InvalidInput(
            "too_many_rows",
            f"A session's bag holds at most {limit:,} rows with '{plan.learner}'. Continue on "
            "a predictor with the method 'cross', which has no such limit.",
        )


def check_group_count(grouping: Grouping, from_labels: bool = False) -> None:
    """Unknown labels have room of their own, since they come after their steps were admitted."""
    if len(grouping.names) > (limit := (_GROWTH + from_labels) * MAX_GROUPS):
        raise InvalidInput(
            "too_many_groups",
            f"The new group {grouping.names[-1]!r} would take the session past {limit} groups. "
            "Fit a predictor grouped by fewer values.",
        )

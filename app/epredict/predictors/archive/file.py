"""Saving a predictor as one file, and loading one."""

from pathlib import Path

from pydantic import ValidationError

from epredict.errors import InvalidInput, Notice
from epredict.predictors.archive.checks import check_predictor
from epredict.predictors.archive.container import pack, unpack
from epredict.predictors.plan import Plan
from epredict.predictors.stored import StoredPredictor
from epredict.predictors.tasks import AnyEvaluation

MAX_FILE_BYTES = 4 * 2**30


class PredictorFile(StoredPredictor):
    """A predictor with what its fit reported, so that its warnings travel with it."""

    warnings: list[Notice]
    evaluation: AnyEvaluation | None
    # Of the training file, to notice it when it is sent for prediction.
    dataset_sha256: str

    def to_bytes(self) -> bytes:
        fields = self.model_dump()
        heading = {
            "format": fields["format"],
            "training_values": training_values(self.plan, self.keeps_truths),
        }
        return pack(heading | fields)


def read_predictor_file(path: Path, max_bytes: int = MAX_FILE_BYTES) -> PredictorFile:
    document = None
    try:
        document = unpack(path, max_bytes, {"training_values", *PredictorFile.model_fields})
        loaded = PredictorFile.model_validate(document)
        check_predictor(loaded)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        # The container's own refusals say what is wrong already.
        if isinstance(error, InvalidInput) and document is None:
            raise
        raise InvalidInput(
            "invalid_predictor_file",
            f"The predictor file is not as epredict writes them: {_cause(error)[:200]}. "
            "Export it again.",
        ) from None
    return loaded


def training_values(plan: Plan, keeps_truths: bool) -> list[str]:
    """What anyone who has the file can learn of the training data. Older formats kept no truths."""
    held = [
        "The names of the columns and labels, every value of each category column, and each "
        "value of `group_by` with its number of rows.",
        plan.traits.keeps,
        "A hash of each training row's features, which can confirm a guess at a whole row.",
        "The fit's warnings, which may quote values, and any report on held-out rows.",
    ]
    if plan.method != "full":
        held.append("A score for each calibration row, without the row.")
    if plan.method != "full" and keeps_truths:
        held.append("The true label of the first fold's calibration rows, and what was predicted.")
    if plan.method != "full" and keeps_truths and not plan.traits.reads_outputs:
        held.append("Up to 32 typical values of each column, each standing for five rows or more.")
    if plan.label_shares:
        held.append("Each label's share of the training rows.")
    if plan.has_fuzzy_groups:
        held.append("Each calibration row's weights in the groups.")
    elif plan.is_grouped:
        held.append("Which groups each calibration row is in.")
    if plan.entity_column is not None:
        held.append("A hash of each entity's id, which can confirm that it was in training.")
    return held


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):
        found = error.errors()[0]
        return f"{'.'.join(map(str, found['loc']))}: {found['msg']}"
    return str(error) if isinstance(error, ValueError) else "a part is missing or of the wrong kind"

"""The assumptions and caveats of a predictor, from which each rule words its guarantee."""

from typing import Literal, NamedTuple

from epredict.predictors.plan import Plan

KNOWN_LABELS = "their true labels are among the predictor's"
_INTERLEAVED = (
    " It also assumes that the order in which entities first appear is unrelated to their rows and "
    "to how many they have: interleaved rows can break that, and ring the alarm."
)
_HEAVY_TAILS = (
    " The drift alarm tests the Gaussian model, so heavy tails can ring it without any drift."
)
_ARRIVAL = (
    ", and whether and when a label arrives does not depend on the row, its label or its prediction"
)
_GAUSSIAN = (
    "If, in the training rows and new rows alike, the label is a linear function of the features "
    "plus independent Gaussian noise of one variance"
)

# Sets of classes and intervals of numbers rest on exchangeability, and "gaussian" on its model.
Promise = Literal["classes", "numbers", "gaussian"]


class Words(NamedTuple):
    answer: str
    an_answer: str
    truth: str
    # Whether a row can bring a label that no answer could hold.
    has_list_of_labels: bool


_OF_NUMBERS = Words("interval", "an interval", "value", False)
_WORDS: dict[Promise, Words] = {
    "classes": Words("set", "a set", "label", True),
    "numbers": _OF_NUMBERS,
    "gaussian": _OF_NUMBERS,
}


class Scope(NamedTuple):
    """What changes the wording of a guarantee."""

    grouped: bool = False
    entities: bool = False
    in_time_order: bool = False
    online: bool = False
    promise: Promise = "classes"
    duplicates_as_one: bool = False
    # Sentences on teaching rows or label shares.
    of_fit: str = ""

    @classmethod
    def of(cls, plan: Plan, promise: Promise) -> "Scope":
        has_entities = plan.entity_column is not None
        order, as_one = plan.has_time_order, plan.duplicates_as_one
        return cls(plan.is_grouped, has_entities, order, False, promise, as_one, _of_fit(plan))

    @property
    def words(self) -> Words:
        return _WORDS[self.promise]

    @property
    def units(self) -> str:
        """What calibration counts."""
        return "entities" if self.entities else "rows"

    @property
    def training_rows(self) -> str:
        return "the distinct training rows" if self.duplicates_as_one else "the training rows"

    @property
    def assumption(self) -> str:
        if self.promise == "gaussian":
            return _GAUSSIAN
        known = f" and {KNOWN_LABELS}" if self.words.has_list_of_labels else ""
        if self.entities:
            return (
                "If new entities are exchangeable with those in training, as are the rows within "
                f"each{known and f',{known}'}"
            )
        return f"If new rows are exchangeable with {self.training_rows}{known}"

    @property
    def caveats(self) -> str:
        text = self.of_fit
        if self.entities:
            text += " This holds for a row of a new entity, with each entity counting equally."
        if self.duplicates_as_one:
            text += " This holds for a row that is no copy of another."
        if self.online:
            text += self.alarm_caveats
        if self.in_time_order:
            text += " The rows are in time order, and this does not survive drift."
        return text

    @property
    def alarm_caveats(self) -> str:
        return _INTERLEAVED * self.entities + _HEAVY_TAILS * (self.promise == "gaussian")

    def groups(self, can_be_fuzzy: bool = False) -> str:
        weighted = " (weighted, where it has weights)" * can_be_fuzzy
        return f", overall and within each group{weighted}" if self.grouped else ""

    def miss_guarantee(self, epsilon: float, extent: str, must_be_fixed: bool = False) -> str:
        chosen = _ARRIVAL if self.online else " and epsilon was fixed in advance" * must_be_fixed
        return (
            f"{self.assumption}{chosen}, {self.words.an_answer} misses the true {self.words.truth} "
            f"with probability at most {epsilon:g}{extent}.{self.caveats}"
        )


def _of_fit(plan: Plan) -> str:
    text = ""
    if plan.label_shares:
        text += (
            " Here the training rows are those of the file, thinned to `label_shares`. That takes "
            "those shares and the file's as exact, and each label's rows as like its new ones."
        )
    if plan.calibration_column is not None:
        text += (
            " Here the training rows are only those that may calibrate, and they must be "
            "independent of the rows that only teach."
        )
    if plan.from_reviews:
        text += (
            " After a refit that is not exact, since the reviewed rows were chosen by thresholds "
            "that the calibrating rows helped to set."
        )
    return text

"""What each column, and each word, did for one row's answer."""

import re
from typing import Annotated, Any, NotRequired

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import row_hashes, shapley_evaluations, shapley_values
from epredict.errors import InvalidInput
from epredict.predictors.calibration import fit_again
from epredict.predictors.predictor import Predictor
from epredict.predictors.reasons.model import first_outputs, sees_columns
from epredict.predictors.reasons.typical_rows import TYPICAL_ROWS
from epredict.predictors.rows.batch import Batch
from epredict.tables import EncodedRows, text_key

_WORDS_TRIED, _WORDS_SHOWN, _WEIGHT_OF_A_TEXT = 100, 5, 500
# The microseconds that the longest text takes an encoder.
_WEIGHT_OF_ENCODING = 50_000
# As learners do, it takes each Chinese or Japanese character for a word.
_WORD = re.compile(r"[\u2e80-\u9fff]|[^\W\u2e80-\u9fff]+")


class WordEffect(TypedDict):
    word: str
    effect: Annotated[float, Field(description="What is lost if the text goes without it.")]


class Reason(TypedDict):
    """A column's part in an answer. It is about the model, not the world, and promises nothing."""

    column: str
    value: Annotated[str | float | bool | None, Field(description="The row's, as it was read.")]
    effect: Annotated[
        float,
        Field(
            description="On the first fold's log-odds of the label, or on its value. A row's "
            "effects add up to its difference from typical rows."
        ),
    ]
    words: NotRequired[Annotated[list[WordEffect], Field(description="For free text.")]]


Reasons = list[list[Reason]]


def check_explainable(predictor: Predictor) -> None:
    if not sees_columns(predictor):
        cause = "a model that was trained elsewhere or is your own. Explain that with its own tools"
        if predictor.plan.method == "full":
            cause = "no model that was trained ahead. Use the method 'split' or 'cross'"
        raise InvalidInput("cannot_explain", f"This predictor gives no reasons: it has {cause}.")
    if predictor.first_fold.typical_rows is None:
        raise fit_again("`explain`")


def weight_of_reasons(predictor: Predictor) -> int:
    """About how many values the model reads and writes for one row's."""
    plan, text_count = predictor.plan, len(predictor.schema.features.text_columns)
    calls = shapley_evaluations(len(plan.features), TYPICAL_ROWS) + text_count * _WORDS_TRIED
    encoding = text_count * _WORDS_TRIED * _WEIGHT_OF_ENCODING * plan.traits.needs_encoder
    return encoding + calls * (
        len(plan.features) + len(plan.labels) + text_count * _WEIGHT_OF_A_TEXT
    )


def reasons_of(predictor: Predictor, batch: Batch, labels: NDArray[Any]) -> Reasons:
    """For each row's label, as `Labels.encoded` has it. Other rows never change a row's."""
    check_explainable(predictor)
    matrix = predictor.schema.features_of(batch.matrix)
    values = predictor.schema.reader.as_rows(EncodedRows(batch.matrix, batch.texts))
    seeds = row_hashes(matrix).view(np.uint64).tolist()
    return [
        _Row(predictor, cells, batch.texts, label).reasons(own, seed)
        for cells, label, own, seed in zip(matrix, labels.tolist(), values, seeds, strict=True)
    ]


def reason_columns(reasons: Reasons | None, names: list[str]) -> list[tuple[str, list[Any]]]:
    """For a CSV: each feature's effect, and then each text's words, the strongest first."""
    if not reasons:
        return []
    rows = [{own["column"]: own for own in row} for row in reasons]
    effects = [(f"effect_{name}", [row[name]["effect"] for row in rows]) for name in names]
    return effects + [
        (f"words_{name}", ["|".join(own["word"] for own in row[name]["words"]) for row in rows])
        for name in names
        if "words" in rows[0][name]
    ]


class _Row:
    def __init__(
        self, predictor: Predictor, cells: Floats, texts: dict[float, str], label: Any
    ) -> None:
        self._predictor, self._cells, self._label = predictor, cells, label
        self._texts = {key: texts[key] for key in cells.tolist() if key in texts}

    def reasons(self, values: dict[str, Any], seed: int) -> list[Reason]:
        effects = shapley_values(self._mixed, len(self._cells), TYPICAL_ROWS, seed).tolist()
        reasons = [
            Reason(column=name, value=values[name], effect=effect)
            for name, effect in zip(self._predictor.plan.features, effects, strict=True)
        ]
        if self._predictor.plan.traits.reads_text:
            for column in self._predictor.schema.features.text_columns:
                reasons[column]["words"] = self._words(column)
        return sorted(reasons, key=lambda own: -abs(own["effect"]))

    def _mixed(self, taken: Bools, typical: Ints) -> Floats:
        assert self._predictor.first_fold.typical_rows is not None
        others = self._predictor.first_fold.typical_rows[typical]
        return self._support(np.where(taken, self._cells, others), self._texts)

    def _words(self, column: int) -> list[WordEffect]:
        text = self._texts.get(float(self._cells[column]), "")
        words = list(dict.fromkeys(own.lower() for own in _WORD.findall(text)))[:_WORDS_TRIED]
        shorter = [_without(text, word) for word in words]
        texts = {text_key(own): own for own in shorter if own.strip()}
        matrix = np.tile(self._cells, (1 + len(words), 1))
        matrix[1:, column] = [text_key(own) if own.strip() else np.nan for own in shorter]
        whole, *rest = self._support(matrix, texts | self._texts)
        effects = [
            WordEffect(word=word, effect=float(whole - own))
            for word, own in zip(words, rest, strict=True)
        ]
        return sorted(effects, key=lambda own: -abs(own["effect"]))[:_WORDS_SHOWN]

    def _support(self, matrix: Floats, texts: dict[float, str]) -> Floats:
        outputs = first_outputs(self._predictor, matrix, texts)
        return self._predictor.task.support(outputs, self._label)


def _without(text: str, word: str) -> str:
    return _WORD.sub(lambda own: "" if own[0].lower() == word else own[0], text)

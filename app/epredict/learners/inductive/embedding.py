"""The learner `text`, with a pretrained encoder's vector for each text beside its terms."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from epredict.arrays import Floats
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoders.encoded_texts import EncodedTexts, vectors_of
from epredict.learners.encoders.encoder import load_encoder
from epredict.learners.inductive import text
from epredict.learners.interface import FoldLearner, StoredModel, Trained
from epredict.learners.training_rows import Texts, TrainingRows

# The length of a text's vector as the solver sees it, where its words have 1, and its pieces 1.
# With few rows, the meaning is worth much more than the terms.
_LENGTH = 2.5


def train(params: text.TextParams, training: TrainingRows) -> Trained:
    texts = training.texts
    assert isinstance(texts, EncodedTexts), "a fit encodes its texts before any fold is trained"
    vectors = partial(vectors_of, texts=texts, encoder=texts.encoder, width=texts.width)
    model = text.train(params, training, text.Dense(vectors, texts.width, _LENGTH)).model
    return Trained(model | {"encoder": texts.encoder})


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    text.check(models, shape)
    encoder = models[0]["encoder"]
    require(set(encoder) == {"name", "revision", "sha256"}, "the encoder has other fields")
    names = encoder["name"], encoder["revision"] or "", encoder["sha256"]
    require(all(re.fullmatch(r"[^\x00-\x1f]{0,300}", own) for own in names), "a wrong encoder")
    size = len(models[0]["columns"]) * load_encoder(encoder).width
    for model in models:
        require(model["encoder"] == encoder, "the folds have different encoders")
        checked_array(model, "dense_weights", np.float32, (size, shape.label_count))


class EmbeddingEvaluator(text.TextEvaluator):
    def __init__(self, models: Sequence[StoredModel]) -> None:
        super().__init__(models)
        self._encoder, self._dense = models[0]["encoder"], [own["dense_weights"] for own in models]
        self._width = len(self._dense[0]) // len(models[0]["columns"])
        self.nbytes += sum(weights.nbytes for weights in self._dense)

    def add_texts(self, keys: Floats, texts: Texts, sums: Floats) -> None:
        super().add_texts(keys, texts, sums)
        vectors = vectors_of(keys, texts, self._encoder, self._width).astype(np.float64)
        # As terms that every row has, since BLAS would round a row differently in a batch.
        places = np.tile(np.arange(vectors.shape[1]), len(keys))
        starts = np.arange(len(keys) + 1) * vectors.shape[1]
        for fold, weights in enumerate(self._dense):
            text.add_terms(vectors.ravel(), places, starts, weights, sums[fold])


LEARNER = CENTRE = FoldLearner(
    params=text.TextParams,
    train=train,
    load=EmbeddingEvaluator,
    check=check,
    keeps=f"{text.LEARNER.keeps} And weights for the encoder's vectors, which for a label with "
    "few rows can show what its texts were about.",
    reads_text=True,
    needs_text=True,
    needs_encoder=True,
    row_microseconds=lambda shape: 5000,
)

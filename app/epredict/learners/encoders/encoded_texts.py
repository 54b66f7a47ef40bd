"""Texts that carry their vectors, so that a fit's folds and reports need not encode them again."""

from collections.abc import Iterable, Mapping

import numpy as np

from epredict.arrays import Floats
from epredict.learners.encoders.encoder import EncoderId, Vectors, load_encoder
from epredict.learners.training_rows import Texts

# Some texts' keys, and a vector for each.
EncodedPart = tuple[Floats, Vectors]


class EncodedTexts(dict[float, str]):
    def __init__(self, texts: Texts, encoder: EncoderId, parts: Iterable[EncodedPart]) -> None:
        super().__init__(texts)
        self.encoder, self.vectors = encoder, dict[float, Vectors]()
        for keys, vectors in parts:
            self.vectors.update(zip(keys.tolist(), np.asarray(vectors), strict=True))
            self.width: int = vectors.shape[1]


def encode_part(encoder: EncoderId, keys: Floats, texts: Texts) -> EncodedPart:
    return keys, load_encoder(encoder)([texts[key] for key in keys.tolist()])


def vectors_of(keys: Floats, texts: Texts, encoder: EncoderId, width: int) -> Vectors:
    """Rows × the text columns' vectors, side by side. A missing text's is all zeros."""
    known: Mapping[float, Vectors] = {}
    if isinstance(texts, EncodedTexts) and texts.encoder == encoder:
        known = texts.vectors
    cells = keys.ravel().tolist()
    fresh = [key for key in dict.fromkeys(cells) if key in texts and key not in known]
    added = {}
    if fresh:
        added = dict(zip(fresh, encode_part(encoder, np.array(fresh), texts)[1], strict=True))
    vectors = np.zeros((len(cells), width), np.float32)
    for at, key in enumerate(cells):
        if (own := known.get(key, added.get(key))) is not None:
            vectors[at] = own
    return vectors.reshape(len(keys), -1)

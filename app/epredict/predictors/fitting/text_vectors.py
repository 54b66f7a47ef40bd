"""Encoding a fit's texts once for all of its folds, in parts that can run side by side."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from epredict.arrays import Floats
from epredict.cores import CORES
from epredict.learners import EncodedPart, EncodedTexts, encode_part, identify_encoder
from epredict.predictors.fitting.preparing import Prepared

# A part takes a few seconds, unless that would make more parts than this.
_TEXTS_A_PART, _MOST_PARTS = 1000, 64


def with_encoder(prepared: Prepared) -> Prepared:
    """Settle which bytes the plan's encoder means, so that every worker uses the same ones."""
    if prepared.plan.encoder is None or prepared.encoder:
        return prepared
    return prepared.model_copy(update={"encoder": identify_encoder(prepared.plan.encoder)})


def count_parts(prepared: Prepared) -> int:
    if prepared.plan.encoder is None:
        return 0
    return max(1, min(_MOST_PARTS, math.ceil(len(_keys(prepared)) / _TEXTS_A_PART)))


def encode_texts(prepared: Prepared, index: int, count: int) -> EncodedPart:
    assert prepared.encoder is not None
    return encode_part(prepared.encoder, _keys(prepared)[index::count], prepared.texts)


def with_vectors(prepared: Prepared, parts: Iterable[EncodedPart]) -> Prepared:
    if prepared.encoder is None:
        return prepared
    return prepared.model_copy(
        update={"texts": EncodedTexts(prepared.texts, prepared.encoder, parts)}
    )


def encoded_here(
    prepared: Prepared,
    threads: int = CORES,
    on_part: Callable[[int, int], object] = lambda done, count: None,
) -> Prepared:
    """All of the above in this process, unless it was done before or is not needed."""
    if isinstance(prepared.texts, EncodedTexts) or not (count := count_parts(prepared)):
        return prepared
    prepared, parts = with_encoder(prepared), []
    with ThreadPoolExecutor(threads) as pool:
        each = pool.map if threads > 1 else map
        for part in each(lambda index: encode_texts(prepared, index, count), range(count)):
            parts.append(part)
            on_part(len(parts), count)
    return with_vectors(prepared, parts)


def _keys(prepared: Prepared) -> Floats:
    """Of the texts that are fitted on or held out."""
    places = [at for at, column in enumerate(prepared.columns) if column.kind == "text"]
    rows = np.concatenate([prepared.fitted_rows, prepared.holdout])
    keys = np.unique(prepared.matrix[rows[:, None], places])
    return np.asarray(keys[~np.isnan(keys)])

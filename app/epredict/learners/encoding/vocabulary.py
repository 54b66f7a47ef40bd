"""TF-IDF: which terms a model knows, and the weight of each in a text."""

import math
from typing import NamedTuple, TypedDict

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel
from epredict.learners.checks import checked_array, require
from epredict.learners.encoding.terms import Terms
from epredict.learners.kernels.intrinsics import pick


class Vocabulary(TypedDict):
    """Sorted hashes, and each one's inverse document frequency."""

    hashes: Ints
    rarities: Floats


class Weighed(NamedTuple):
    """Rows × the vocabulary, as the three parts of a sparse matrix in CSR form."""

    values: Floats
    places: Ints
    row_starts: Ints


def learn_vocabulary(terms: Terms, limit: int) -> Vocabulary:
    """The commonest terms. One that is in a single row would only give that row away."""
    hashes = np.sort(terms.hashes)
    hashes = np.unique(hashes[1:][hashes[1:] == hashes[:-1]])
    found = weigh(terms, Vocabulary(hashes=hashes, rarities=np.ones(len(hashes))))
    counts = np.bincount(found.places, minlength=len(hashes))
    commonest = np.argsort(-counts, kind="stable")[:limit]
    kept = np.sort(commonest[counts[commonest] > 1])
    rarities = 1 + np.log(len(found.row_starts) / (1 + counts[kept]))
    return Vocabulary(hashes=hashes[kept], rarities=rarities)


def check_vocabulary(vocabulary: Vocabulary) -> None:
    hashes = checked_array(vocabulary, "hashes", np.int64, (None,))
    require((hashes[:-1] < hashes[1:]).all(), "the vocabulary is not sorted")
    checked_array(vocabulary, "rarities", np.float64, hashes.shape, 1, 100)


def weigh(terms: Terms, vocabulary: Vocabulary) -> Weighed:
    """(1 + ln count) × rarity. A cell's words then get a length of 1, and so do its pieces."""
    values, places = np.empty(len(terms.hashes)), np.empty(len(terms.hashes), np.int64)
    starts, slots = np.zeros_like(terms.starts), np.zeros(len(vocabulary["hashes"]), np.int64)
    known = vocabulary["hashes"], vocabulary["rarities"]
    _weigh(terms.hashes, terms.starts, *known, slots, values, places, starts)
    row_starts = np.ascontiguousarray(starts[:: terms.column_count])
    return Weighed(values[: starts[-1]], places[: starts[-1]], row_starts)


@kernel
def _weigh(
    hashes: Ints,
    starts: Ints,
    known: Ints,
    rarities: Floats,
    slots: Ints,
    values: Floats,
    places: Ints,
    ends: Ints,
) -> None:
    """`slots` has, for each known term, one more than where it last stood in `values`."""
    count = 0
    for cell in range(len(starts) - 1 if len(known) else 0):
        first = count
        for term in range(starts[cell], starts[cell + 1]):
            place, size = 0, len(known)
            while size > 1:
                half = size >> 1
                place = pick(known[np.uint64(place + half)] <= hashes[term], place + half, place)
                size -= half
            if known[place] != hashes[term]:
                continue
            if slots[place] <= first:
                values[count], places[count] = 0.0, place
                count += 1
                slots[place] = count
            values[slots[place] - 1] += 1.0
        words, pieces = 0.0, 0.0
        for at in range(first, count):
            values[at] = (1 + math.log(values[at])) * rarities[places[at]]
            if known[places[at]] & 1:
                pieces += values[at] ** 2
            else:
                words += values[at] ** 2
        for at in range(first, count):
            values[at] /= math.sqrt(pieces if known[places[at]] & 1 else words)
        ends[cell + 1] = count

"""Free text as hashes of its terms: words, pairs of words, and pieces of 3 and 4 characters.

Stored models rely on these rules never changing.
"""

import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.learners.kernels.evaluator import starts_of
from epredict.learners.training_rows import Texts

# Normalising can turn one character into eighteen.
_MAX_LENGTH = 20_000
_SPACE = 32
_TERMS_PER_CHARACTER = 4
# The two constants of the FNV-1a hash, which here takes whole characters.
_START, _PRIME = np.uint64(0xCBF29CE484222325), np.uint64(0x100000001B3)


class Terms(NamedTuple):
    """The terms of each cell, row after row. A piece's hash is odd, and the others' even."""

    hashes: Ints
    starts: Ints
    column_count: int


def terms_of(keys: Floats, texts: Texts) -> Terms:
    """`keys` is rows × text columns. The same word in two columns is two terms."""
    cells = [normalised(texts.get(key, "")) for key in keys.ravel().tolist()]
    characters = np.frombuffer("".join(cells).encode("utf-32-le", "surrogatepass"), "<u4")
    hashes = np.empty(_TERMS_PER_CHARACTER * len(characters), np.int64)
    starts = starts_of([len(cell) for cell in cells])
    term_starts = np.zeros_like(starts)
    _hash_terms(characters, starts, keys.shape[1], hashes, term_starts)
    return Terms(hashes[: term_starts[-1]], term_starts, keys.shape[1])


def normalised(text: str) -> str:
    """Alike for all texts that share a key."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", unicodedata.normalize("NFD", text).casefold())
    return " ".join(text.lower().split())[:_MAX_LENGTH]


@inner_kernel
def _stands_alone(code: int) -> bool:
    """Punctuation, symbols, emoji, and Chinese and Japanese characters are each a word."""
    if code < 0xC0:
        return not (48 <= code <= 57 or 97 <= code <= 122)
    return 0x2000 <= code < 0x2C00 or 0x2E00 <= code < 0xA000 or code >= 0x1F000


@kernel
def _hash_terms(
    characters: NDArray[np.uint32], starts: Ints, column_count: int, hashes: Ints, ends: Ints
) -> None:
    count = 0
    for cell in range(len(starts) - 1):
        seed = (_START ^ np.uint64(cell % column_count)) * _PRIME
        first, stop, previous = starts[cell], starts[cell + 1], seed
        while first < stop:
            if characters[first] == _SPACE:
                first += 1
                continue
            last, is_alone = first + 1, _stands_alone(characters[first])
            while last < stop and not (is_alone or _stands_alone(characters[last])):
                last += 1
            word = seed
            for place in range(first, last):
                word = (word ^ np.uint64(characters[place])) * _PRIME
            hashes[count] = word << np.uint64(1)
            hashes[count + 1] = ((previous * _PRIME ^ word) * _PRIME) << np.uint64(1)
            count += 2
            # Pieces of the word with a space at each end.
            for start in range(first - 1, first - 1 if is_alone else last - 1):
                piece = seed
                for place in range(start, min(start + 4, last + 1)):
                    code = characters[place] if first <= place < last else _SPACE
                    piece = (piece ^ np.uint64(code)) * _PRIME
                    if place - start >= 2:
                        hashes[count] = piece << np.uint64(1) | np.uint64(1)
                        count += 1
            first, previous = last, word
        ends[cell + 1] = count

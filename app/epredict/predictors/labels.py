"""The labels of rows, whether true or postulated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.tables import text_key


@dataclass(frozen=True)
class Labels:
    """`codes` index `names`: the predictor's own labels, then any that it does not know."""

    codes: Ints
    names: list[str]
    known: int
    name_keys: Floats
    name_numbers: Floats

    @classmethod
    def of(cls, codes: Ints, names: list[str], known: int) -> "Labels":
        keys, numbers = list(map(text_key, names)), list(map(as_number, names))
        return cls(codes, names, known, np.array(keys), np.array(numbers))

    def with_codes(self, codes: Ints) -> "Labels":
        return Labels(codes, self.names, self.known, self.name_keys, self.name_numbers)

    def __getitem__(self, index: Any) -> "Labels":
        return self.with_codes(self.codes[index])

    @property
    def indexes(self) -> Ints:
        """The codes, with every unknown label as one more label."""
        return np.minimum(self.codes, self.known)

    @property
    def texts(self) -> list[str]:
        return [self.names[code] for code in self.codes.tolist()]


def as_number(text: object) -> float:
    try:
        return float(str(text))
    except ValueError:
        return np.nan

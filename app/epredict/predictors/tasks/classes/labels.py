"""The classes of rows, whether true or postulated, and how they are read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed
from epredict.predictors.rows.batch import NONE_OF_THESE, Labels, as_number
from epredict.tables import ColumnType, Reader, Rows, Table, means_missing, text_key

# It is an unknown label, but one that is surely meant.
_NONE_OF_THESE_KEY = text_key(NONE_OF_THESE)


@dataclass(slots=True)
class ClassLabels:
    """`codes` index `names`: the `known` labels, then any others. -1 stands for no label."""

    codes: Ints
    names: list[str]
    known: int
    name_keys: Floats
    name_numbers: Floats

    @classmethod
    def of(cls, codes: Ints, names: list[str], known: int) -> "ClassLabels":
        keys, numbers = list(map(text_key, names)), list(map(as_number, names))
        return cls(codes, names, known, np.array(keys), np.array(numbers))

    def with_codes(self, codes: Ints) -> "ClassLabels":
        return ClassLabels(codes, self.names, self.known, self.name_keys, self.name_numbers)

    def __getitem__(self, index: Any) -> "ClassLabels":
        return self.with_codes(self.codes[index])

    @property
    def present(self) -> Bools:
        return self.codes >= 0

    @property
    def encoded(self) -> Ints:
        """The codes, with every unknown label as one more label."""
        return np.minimum(self.codes, self.known)

    @property
    def plain(self) -> list[str]:
        return [self.names[code] for code in self.codes.tolist()]

    @property
    def keys(self) -> Floats:
        return self.name_keys[self.codes]

    @property
    def spellings(self) -> dict[float, str]:
        return dict(zip(self.name_keys.tolist(), self.names, strict=True))

    @property
    def numbers(self) -> Floats:
        return self.name_numbers[self.codes]


class LabelReader:
    def __init__(self, names: list[str], column: ColumnType) -> None:
        self.names, self._column, self._reader = names, column, Reader([column])
        self._known = ClassLabels.of(np.arange(len(names))[None, :], names, len(names))
        self.every_label: Labels = self._known
        self._codes = {key: code for code, key in enumerate(self._known.name_keys.tolist())}
        self._has_label_like_na = any(map(means_missing, names))

    def read_labels(self, rows: Rows) -> ClassLabels:
        if self._column.thousands_mark and not isinstance(rows, Table):
            rows = [self._with_decimal_comma(row) for row in rows]
        read = self._reader.read(rows)
        keys = read.matrix[:, 0]
        if read.unseen and self._column.made_from == "number":
            self._reader.refuse_guessed_labels(rows)
        if read.unseen and not self._has_label_like_na:
            # R and spreadsheets write NA or a dash for an outcome that is not known yet.
            blanks = [key for key, text in read.unseen.items() if means_missing(text)]
            keys = np.where(np.isin(keys, blanks), np.nan, keys)
        return self._labels(keys, lambda key: self._reader.spell(0, key, read.unseen))

    def decoded(self, encoded: Ints) -> ClassLabels:
        return self._known.with_codes(encoded)

    def stored_labels(self, texts: Sequence[Any]) -> ClassLabels:
        keys = {text: text_key(text) for text in set(texts)}
        spellings = {key: text for text, key in keys.items()}
        return self._labels(np.array([keys[text] for text in texts]), spellings.get)

    def label_notices(self, labels: Labels, *, whole_file: bool) -> list[Notice]:
        count, spellings = self._unknown(labels)
        if not count:
            return []
        if count == len(labels.encoded) and whole_file:
            raise InvalidInput(
                "no_label_matches",
                f"No label in {self._column.name!r} matches the predictor's. {spellings} "
                "Spell them the same way.",
            )
        detail = f"An unknown label counts as a miss, here in {counted(count, 'row')}. {spellings}"
        return [Notice(code="unknown_label", detail=detail)]

    def refuse_unknown(self, labels: Labels) -> None:
        count, spellings = self._unknown(labels)
        if count:
            raise InvalidInput(
                "unknown_label",
                f"There is an unknown label in {counted(count, 'row')}. {spellings} If none of "
                f"those is right, send {NONE_OF_THESE!r}. Nothing in this request was recorded.",
            )

    def _unknown(self, labels: Labels) -> tuple[int, str]:
        """How many rows have an unknown label that may be a slip, and a sentence on those."""
        if not (is_unknown := labels.encoded >= len(self.names)).any():
            return 0, ""
        keys = labels.keys[is_unknown & (labels.keys != _NONE_OF_THESE_KEY)]
        spelt, used = labels.spellings, set(keys.tolist())
        unknown = listed(name for key, name in spelt.items() if key in used)
        return len(keys), f"The rows have {unknown}, and the predictor has {listed(self.names)}."

    def _labels(self, row_keys: Floats, spell: Callable[[float], str | None]) -> ClassLabels:
        keys, places = np.unique(np.where(np.isnan(row_keys), -1.0, row_keys), return_inverse=True)
        codes, unknown = {-1.0: -1, **self._codes}, list[str]()
        for key in keys.tolist():
            if key not in codes:
                codes[key] = len(self.names) + len(unknown)
                unknown.append(str(spell(key)))
        row_codes = np.array([codes[key] for key in keys.tolist()], dtype=np.int64)[places]
        if not unknown:
            return self._known.with_codes(row_codes)
        return ClassLabels.of(row_codes, self.names + unknown, len(self.names))

    def _with_decimal_comma(self, row: Any) -> Any:
        """Our own label "1.375" stays itself, even if the training file wrote 1375 that way."""
        label = row.get(self._column.name) if isinstance(row, dict) else None
        if label in self.names and "." in label and np.isfinite(as_number(label)):
            return row | {self._column.name: label.replace(".", ",")}
        return row

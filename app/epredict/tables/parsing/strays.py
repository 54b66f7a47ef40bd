"""Words in a column of numbers or dates."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.message_format import counted, quoted
from epredict.tables.parsing.numbers import marked_missing

_EXAMPLES = 3


@dataclass(frozen=True)
class Strays:
    """The cells that are neither readable nor marked as missing."""

    rows: Ints
    texts: pl.Series
    readable: int

    @classmethod
    def find(cls, cells: pl.Series, values: Floats) -> Self | None:
        unread = np.flatnonzero(np.isnan(values))
        if len(unread) == cells.null_count():
            return None
        texts = cells.gather(unread).cast(pl.String)
        stray = ~marked_missing(texts)
        if not stray.any():
            return None
        readable = len(values) - len(unread)
        return cls(unread[stray.to_numpy()], texts.filter(stray).str.strip_chars(), readable)

    def first_rows(self) -> dict[str, int]:
        firsts = self.texts.arg_unique()
        rows = self.rows[firsts.to_numpy()].tolist()
        return dict(zip(self.texts.gather(firsts).to_list(), rows, strict=True))

    def examples(self) -> str:
        pairs = zip(self.texts[:_EXAMPLES], self.rows, strict=False)
        shown = ", ".join(f"{quoted(text)} in row {row + 1}" for text, row in pairs)
        return shown + (", …" if len(self.rows) > _EXAMPLES else "")

    def warning(self, name: str, kind: str) -> Notice:
        return Notice(
            code="stray_values",
            detail=f"Column {quoted(name)} holds {kind}s, but for "
            f"{counted(len(self.rows), 'cell')} read as missing: {self.examples()}. Correct the "
            f"file, or upload it with {quoted(f'type={name}:category')} to keep every value.",
        )

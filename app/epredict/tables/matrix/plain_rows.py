"""A shortcut from a request's JSON to a matrix, for rows whose values need no interpreting.

Parsing makes a dict for each row and a string for each category, which takes longer than predicting
does. Told the columns' types, msgspec makes neither, and checks the values on its way. Whatever it
refuses is left to the usual reader, which alone reports errors and warnings.
"""

import re
import struct
from collections.abc import Iterator, Sequence
from enum import Enum
from functools import cached_property, lru_cache
from itertools import starmap
from typing import Any, Self

import msgspec
import numpy as np

from epredict.arrays import Floats
from epredict.tables.parsing.json_text import parse_shallow
from epredict.tables.parsing.values import ValueReader

# Making a decoder takes time for each of these.
_MOST_CATEGORIES, _MOST_UNUSED_COLUMNS = 2000, 64
# Only a guess at the columns that go unused, since the decoder then checks every row.
_FIRST_ROW, _SEARCHED_BYTES = re.compile(rb'"rows"\s*:\s*\[\s*(\{[^{}]*+\})'), 2**16
_ANY_SCALAR = str | float | bool | None


class PlainRows(Sequence[Any]):
    """The rows of a body, as one decoder's matrix. Anyone else who reads them has it parsed."""

    def __init__(self, body: bytes, decoder: "PlainDecoder", matrix: Floats) -> None:
        self._body, self.decoder, self.matrix = body, decoder, matrix

    def __len__(self) -> int:
        return len(self.matrix)

    def __getitem__(self, place: Any) -> Any:
        return self._parsed[place]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._parsed)

    @cached_property
    def _parsed(self) -> list[Any]:
        rows: list[Any] = parse_shallow(self._body)["rows"]
        return rows


class PlainDecoder:
    """For JSON numbers, categories spelt as in training, and nulls."""

    def __init__(self, readers: Sequence[ValueReader]) -> None:
        self._readers = readers
        self._names = [reader.type.name for reader in readers]
        self._for_layout = lru_cache(maxsize=4)(self._make_decoder)

    def decode(
        self, body: bytes, other_fields: tuple[str, ...]
    ) -> tuple[PlainRows, dict[str, bytes]] | None:
        """The body's `rows`, and the JSON of its other fields. None if they are not plain."""
        if not self._types or not (first_row := _FIRST_ROW.search(body, 0, _SEARCHED_BYTES)):
            return None
        try:
            unused = msgspec.json.decode(first_row[1]).keys() - self._names
            if len(unused) > _MOST_UNUSED_COLUMNS:
                return None
            decoded = self._for_layout(frozenset(unused), other_fields).decode(body)
        except (ValueError, RecursionError):
            # Also for a column's name that msgspec does not take, such as one with a quote.
            return None
        rows, *others = msgspec.structs.astuple(decoded)
        given = {name: bytes(raw) for name, raw in zip(other_fields, others, strict=True) if raw}
        width = len(self._names)
        matrix = _matrix_of(list(map(msgspec.structs.astuple, rows)), width, bool(unused))
        return PlainRows(body, self, matrix), given

    @cached_property
    def _types(self) -> list[Any]:
        """Empty where some column always needs reading, as dates and free text do."""
        types = [reader.type for reader in self._readers]
        is_plain = all(own.takes_plain_numbers or own.kind == "category" for own in types)
        if not is_plain or sum(len(own.categories) for own in types) > _MOST_CATEGORIES:
            return []
        return [_type_of(reader) for reader in self._readers]

    def _make_decoder(self, unused: frozenset[str], other_fields: tuple[str, ...]) -> Any:
        used = dict(zip(self._names, self._types, strict=True))
        row = _struct_of(used, dict.fromkeys(unused, _ANY_SCALAR))
        others = dict.fromkeys(other_fields, msgspec.Raw)
        return msgspec.json.Decoder(_struct_of({"rows": list[row]}, others))  # type: ignore[valid-type]


class _Category(float, Enum):
    """msgspec finds a member by its text, and the member is the cell."""

    def __new__(cls, text: str, cell: float) -> Self:
        member = float.__new__(cls, cell)
        member._value_ = text
        return member


def _type_of(reader: ValueReader) -> Any:
    if reader.type.takes_plain_numbers:
        return float | None
    known = [pair for pair in reader.known.items() if pair[0] is not None]
    members = {f"member_{place}": pair for place, pair in enumerate(known)}
    return _Category("Category", members) | None if members else None  # type: ignore[arg-type,operator]


def _struct_of(required: dict[str, Any], optional: dict[str, Any]) -> Any:
    """It refuses other fields, so nothing in a body that it accepts goes unchecked."""
    kinds = required | optional
    names = {f"field_{place}": name for place, name in enumerate(kinds)}
    fields = [
        (field, kinds[name], None if name in optional else msgspec.NODEFAULT)
        for field, name in names.items()
    ]
    return msgspec.defstruct("Fields", fields, rename=names, forbid_unknown_fields=True, gc=False)


def _matrix_of(rows: list[tuple[Any, ...]], width: int, has_unused: bool) -> Floats:
    if has_unused:
        rows = [row[:width] for row in rows]
    try:
        cells = np.frombuffer(b"".join(starmap(struct.Struct(f"{width}d").pack, rows)))
    except struct.error:
        # NumPy is slower, but reads a null as NaN.
        cells = np.array(rows, np.float64)
    return cells.reshape(len(rows), width)

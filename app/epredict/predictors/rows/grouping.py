"""Which groups a row belongs to, under a true or a postulated label."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.errors import InvalidInput
from epredict.message_format import listed
from epredict.predictors.rows.batch import Batch, Labels, as_number
from epredict.predictors.spec import Group, Range
from epredict.tables import CategoryNames, ColumnType, Reader

_LABEL = -1
_LONGEST_VALUE = 200
# Missing is a value like any other here, so it needs a stand-in that equals itself.
_MISSING = math.inf

Condition = Callable[[Floats, Labels], Bools]


class NamedGroup(NamedTuple):
    name: str
    conditions: list[Condition]
    weight_column: int | None


class ValueGroup(NamedTuple):
    """The rows with one value in one column. `key` is None for missing."""

    name: str
    column: int
    key: float | None


@dataclass(frozen=True)
class Grouping:
    """Groups in a fixed order: everyone, the named ones, then one for each value met so far."""

    reader: Reader
    named: list[NamedGroup]
    by_columns: dict[int, str]
    values: tuple[ValueGroup, ...] = ()

    @classmethod
    def of(
        cls, groups: list[Group], group_by: list[str], reader: Reader, label: ColumnType
    ) -> "Grouping":
        places = {column.name: place for place, column in enumerate(reader.types)}
        places[label.name] = _LABEL
        if repeats := [n for n, count in Counter(g.name for g in groups).items() if count > 1]:
            raise InvalidInput("invalid_group", f"Two groups are named {listed(repeats)}.")
        names = CategoryNames(label.categories)
        named = [_named_group(group, places, reader, names) for group in groups]
        return cls(reader, named, {places[name]: name for name in group_by})

    @property
    def names(self) -> list[str]:
        """Of every group but "everyone"."""
        return [group.name for group in self.named] + [group.name for group in self.values]

    def with_values(self, values: Iterable[Sequence[Any]]) -> "Grouping":
        return replace(self, values=tuple(ValueGroup(*value) for value in values))

    def including(
        self, matrix: Floats, labels: Labels | None, unseen: Mapping[float, str]
    ) -> "Grouping":
        """With a group for each new value among these rows, and among their labels if given."""
        added = []
        for column, name in self.by_columns.items():
            spell: Callable[[float], str | None]
            if column != _LABEL:
                present, spell = (
                    _values(matrix, column),
                    partial(self.reader.spell, column, unseen=unseen),
                )
            elif labels is not None:
                present = labels.keys
                spell = labels.spellings.get
            else:
                continue
            for key in set(present.ravel().tolist()) - set(self._by_column[column][0].tolist()):
                if key == _MISSING:
                    added.append(ValueGroup(f"{name}=null", column, None))
                else:
                    added.append(ValueGroup(f"{name}={_shortened(spell(key), key)}", column, key))
        added.sort(key=lambda group: group.name)
        return replace(self, values=(*self.values, *added)) if added else self

    def membership(self, matrix: Floats, labels: Labels) -> Floats:
        """κ as rows × labels × groups, for labels shaped 1 × labels or rows × 1.

        A last column marks values never seen: no calibration row shares that group.
        """
        width = 2 + len(self.named) + len(self.values)
        kappa = np.zeros((len(matrix), labels.encoded.shape[1], width))
        kappa[..., 0] = 1.0
        for place, group in enumerate(self.named, 1):
            weight = group.weight_column
            kappa[..., place] = 1.0 if weight is None else matrix[:, weight, None]
            for holds in group.conditions:
                kappa[..., place] *= holds(matrix, labels)
        for column, (keys, places) in self._by_column.items():
            matches = _keys(column, matrix, labels)[..., None] == keys
            kappa[..., places] = matches
            kappa[..., -1] += ~matches.any(axis=-1)
        return kappa

    def true_membership(self, batch: Batch) -> Floats:
        """κ as rows × groups, for labelled rows whose values all have a group."""
        return np.ascontiguousarray(
            self.membership(batch.matrix, batch.true_labels[:, None])[:, 0, :-1]
        )

    def each_group(self, batch: Batch) -> Iterator[tuple[str, Floats]]:
        """Its name, and the labelled rows' weights in it. All at once could fill the memory."""
        alone = [replace(self, named=[group], by_columns={}, values=()) for group in self.named]
        alone += [
            replace(self, named=[], by_columns={group.column: ""}, values=(group,))
            for group in self.values
        ]
        for name, grouping in zip(self.names, alone, strict=True):
            yield name, grouping.true_membership(batch)[:, 1]

    def cells_of(self, matrices: Iterable[Floats], labels: Labels) -> Floats:
        """The distinct memberships of these rows under every label, for groups with no weights."""
        cells: dict[bytes, None] = {}
        for kappa in (self.membership(matrix, labels) for matrix in matrices):
            cells |= dict.fromkeys(map(bytes, kappa.reshape(-1, kappa.shape[-1]) > 0))
        return np.array(list(map(list, sorted(cells, reverse=True))), np.float64)

    def new_value_names(self, matrices: Iterable[Floats]) -> list[str]:
        """Of the values that have no group, but for new categories, which the reader reports."""
        names: set[str] = set()
        for matrix, (column, name) in product(matrices, self.by_columns.items()):
            if column == _LABEL:
                continue
            known = self._by_column[column][0].tolist()
            for key in set(_values(matrix, column).ravel().tolist()).difference(known):
                if key == _MISSING:
                    names.add(f"{name}=null")
                elif not self.reader.types[column].has_keys:
                    names.add(f"{name}={self.reader.spell(column, key, {})}")
        return sorted(names)

    def cell_name(self, membership: Floats) -> str:
        names = compress([*self.names, "a value never seen"], membership[1:])
        return " and ".join(names) or "in no group"

    @cached_property
    def _by_column(self) -> dict[int, tuple[Floats, Ints]]:
        """For each column of `group_by`, its known values and their groups' places."""
        keys = np.array([_MISSING if v.key is None else v.key for v in self.values])
        columns = np.array([value.column for value in self.values], dtype=np.int64)
        places = {column: np.flatnonzero(columns == column) for column in self.by_columns}
        return {column: (keys[at], at + 1 + len(self.named)) for column, at in places.items()}


def _keys(column: int, matrix: Floats, labels: Labels) -> Floats:
    return labels.keys if column == _LABEL else _values(matrix, column)


def _values(matrix: Floats, column: int) -> Floats:
    values = matrix[:, column, None]
    return np.where(np.isnan(values), _MISSING, values)


def _shortened(value: str | None, key: float) -> str | None:
    """Names come in every reply of a session. The key keeps long ones apart."""
    return f"{value[:_LONGEST_VALUE]}… ({key:.0f})" if value and value[_LONGEST_VALUE:] else value


def _named_group(
    group: Group, places: dict[str, int], reader: Reader, labels: CategoryNames
) -> NamedGroup:
    try:
        where = group.where.items()
        conditions = [
            _condition(name, places[name], wanted, reader, labels) for name, wanted in where
        ]
        weight = None if group.weight_column is None else places[group.weight_column]
        if weight is not None and (weight == _LABEL or reader.types[weight].kind != "number"):
            raise InvalidInput("", f"{group.weight_column!r} is no column of weights.")
    except InvalidInput as error:
        raise InvalidInput("invalid_group", f"Group {group.name!r}: {error}") from None
    return NamedGroup(group.name, conditions, weight)


def _condition(
    name: str, column: int, wanted: Any, reader: Reader, names: CategoryNames
) -> Condition:
    if isinstance(wanted, Range):
        return _within(name, column, wanted, reader)
    values = wanted if isinstance(wanted, list) else [wanted]
    if column == _LABEL:
        keys = [names.key(value) for value in values if value is not None]
    else:
        read = [reader.read_value(column, value) for value in values]
        keys = [_MISSING if math.isnan(key) else key for key in read]
    return lambda matrix, labels: np.isin(_keys(column, matrix, labels), keys)


def _within(name: str, column: int, ends: Range, reader: Reader) -> Condition:
    if column != _LABEL and reader.types[column].has_keys:
        raise InvalidInput("", f"{name!r} holds categories, which have no range. List its values.")

    def end(value: Any, default: float) -> float:
        if value is None:
            return default
        return as_number(value) if column == _LABEL else reader.read_value(column, value)

    low, high = end(ends.min, -math.inf), end(ends.max, math.inf)
    if not low <= high:
        raise InvalidInput("", f"the range of {name!r} needs numbers, with min at most max.")

    def holds(matrix: Floats, labels: Labels) -> Bools:
        values = labels.numbers if column == _LABEL else matrix[:, column, None]
        return (values >= low) & (values <= high)

    return holds

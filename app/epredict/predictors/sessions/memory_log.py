"""A session's log in memory."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

from epredict.conformal import Outlier
from epredict.predictors.sessions.log import Record, Writes


class MemoryLog:
    def __init__(self, record: Record) -> None:
        self.record = record
        self._steps: dict[int, Record] = {}
        # The number of the step that has each value of these columns.
        self._numbers: dict[str, dict[Any, int]] = {"count": {}, "row_id": {}}
        self._entities: set[float] = set()
        self._outliers: list[Outlier] = []
        self._blocks: dict[int, bytes] = {}

    def save(self, writes: Writes) -> None:
        changed = [self._steps[number] | own for number, own in writes.changed_steps.items()]
        for step in writes.new_steps + changed:
            self._steps[step["step"]] = step
            for column, numbers in self._numbers.items():
                if step.get(column) is not None:
                    numbers[step[column]] = step["step"]
            if step.get("count") and step.get("entity") is not None:
                self._entities.add(step["entity"])
        del self._outliers[: len(self.outliers_up_to(writes.level_taken))]
        for outlier in writes.outliers:
            insort(self._outliers, outlier)
        self._blocks |= writes.blocks
        self.record = writes.record

    def contents(self) -> Writes:
        """What would make an empty log the same as this one."""
        steps, blocks = list(self._steps.values()), dict(self._blocks)
        return Writes(self.record, steps, {}, blocks, list(self._outliers), 0)

    def having(self, column: str, values: Sequence[Any], *columns: str) -> Iterator[Record]:
        numbers = values if column == "step" else map(self._numbers[column].get, values)
        blank = dict.fromkeys(columns)
        found = (self._steps[number] for number in numbers if number in self._steps)
        # An erased step has given up its id.
        return (blank | step for step in found if step[column] is not None)

    def counted_entities(self, keys: Sequence[float]) -> set[float]:
        return self._entities.intersection(keys)

    def outliers_up_to(self, level: float) -> list[Outlier]:
        return self._outliers[: bisect_right(self._outliers, level, key=itemgetter(0))]

    def count_in_blocks(self) -> int:
        return max(self._blocks, default=0)

    def blocks_after(self, count: int) -> Iterator[tuple[int, bytes]]:
        return ((last, block) for last, block in self._blocks.items() if last > count)

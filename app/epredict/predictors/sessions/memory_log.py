"""A session's log in memory."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

from epredict.conformal import Outlier
from epredict.predictors.sessions.log import Record, Writes

_INDEXED = ("count", "row_id", "test", "watched", "first_entity")


class MemoryLog:
    def __init__(
        self,
        record: Record,
        steps: Sequence[Record] = (),
        blocks: Sequence[tuple[int, bytes]] = (),
        outliers: Sequence[Outlier] = (),
        events: Sequence[Record] = (),
    ) -> None:
        self.record, self._blocks, self._outliers = record, dict(blocks), list(outliers)
        self.events, self._steps = list(events), dict[int, Record]()
        # The number of the step that has each value of these columns.
        self._numbers: dict[str, dict[Any, int]] = {name: {} for name in _INDEXED}
        self._entities: set[float] = set()
        self._keep(steps)

    def dump(self) -> Record:
        """The arguments that make this log again, as plain data. Pickles hold them."""
        return {
            "record": self.record,
            "steps": list(self._steps.values()),
            "blocks": list(self._blocks.items()),
            "outliers": list(self._outliers),
            "events": list(self.events),
        }

    def save(self, writes: Writes) -> None:
        changed = [self._steps[number] | own for number, own in writes.changed_steps.items()]
        self._keep(writes.new_steps + changed)
        del self._outliers[: len(self.outliers_up_to(writes.level_taken))]
        for outlier in writes.outliers:
            insort(self._outliers, outlier)
        self._blocks |= writes.blocks
        self.record = writes.record
        self.events += writes.events
        first, figures = writes.recounted or (0, ())
        for count, own in enumerate(figures, first):
            columns = {
                name: own[name].tobytes() if own[name].ndim else own[name].item()
                for name in own.dtype.names
            }
            number = self._numbers["count"][count]
            self._steps[number] = self._steps[number] | columns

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

    def waiting(self) -> list[int]:
        unlabelled = (
            s for s in self._steps.values() if not (s.get("labelled_at") or s.get("erased_at"))
        )
        return [step["step"] for step in unlabelled if step.get("decision") != "automatic"]

    def kinds_by_day(self) -> Iterator[tuple[str, Sequence[Any], int, float | None, int]]:
        for step in self._steps.values():
            yield step["issued_at"][:10], step["kind"], 1, step["size"], step["size"] is not None

    def count_in_blocks(self) -> int:
        return max(self._blocks, default=0)

    def blocks_after(self, count: int) -> Iterator[tuple[int, bytes]]:
        return ((last, block) for last, block in self._blocks.items() if last > count)

    def _keep(self, steps: Sequence[Record]) -> None:
        for step in steps:
            self._steps[step["step"]] = step
            for column, numbers in self._numbers.items():
                if step.get(column) is not None:
                    numbers[step[column]] = step["step"]
            if step.get("count") and step.get("entity") is not None:
                self._entities.add(step["entity"])

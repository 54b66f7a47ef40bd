"""What every kind of answer shares: arrays with an entry for each row."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np


@dataclass(slots=True)
class RowResults:
    def followed_by(self, others: Sequence["RowResults"]) -> Self:
        if not others:
            return self
        parts = [self._arrays(), *(own._arrays() for own in others)]
        joined: dict[str, Any] = {
            name: np.concatenate([own[name] for own in parts]) for name in parts[0]
        }
        return replace(self, **joined)

    def part(self, rows: list[int]) -> Self:
        return replace(self, **{name: own[rows] for name, own in self._arrays().items()})

    def _arrays(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: own for name, own in values.items() if isinstance(own, np.ndarray)}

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
        arrays: dict[str, Any] = {
            field.name: np.concatenate([getattr(part, field.name) for part in (self, *others)])
            for field in fields(self)
            if isinstance(getattr(self, field.name), np.ndarray)
        }
        return replace(self, **arrays)

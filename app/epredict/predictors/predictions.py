"""Predictions for some rows, and the forms in which they leave."""

from dataclasses import dataclass, fields
from itertools import compress, repeat
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.sets import SetRule
from epredict.conformal.summaries import jeffreys_grades
from epredict.tables import write_csv


@dataclass(frozen=True, slots=True)
class SetOptions:
    epsilon: float = 0.05
    rule: SetRule = "bb"
    max_size: int | None = None
    p_values: bool = False

    @property
    def ranked(self) -> bool:
        return self.rule != "bb" or self.p_values


@dataclass(slots=True)
class Predictions:
    e_values: Floats
    sets: Bools
    points: Ints
    confidence: Floats
    credibility: Floats
    thresholds: Floats | None
    p_values: Floats | None

    @classmethod
    def joined(cls, parts: list["Predictions"]) -> "Predictions":
        if len(parts) == 1:
            return parts[0]
        columns = [[getattr(part, field.name) for part in parts] for field in fields(cls)]
        arrays: list[Any] = [None if c[0] is None else np.concatenate(c) for c in columns]
        return cls(*arrays)

    def records(self, labels: list[str]) -> list[dict[str, Any]]:
        # Built a column at a time, which keeps the loops over rows out of Python.
        confidences = self.confidence.tolist()
        records = [
            {
                "e_values": e_values,
                "prediction_set": kept,
                "label": labels[point],
                "e_confidence": confidence,
                "e_credibility": credibility,
                "grade": grade,
            }
            for e_values, kept, point, confidence, credibility, grade in zip(
                map(dict, map(zip, repeat(labels), self.e_values.tolist())),
                map(list, map(compress, repeat(labels), self.sets.tolist())),
                self.points.tolist(),
                confidences,
                self.credibility.tolist(),
                jeffreys_grades(confidences),
                strict=True,
            )
        ]
        if self.thresholds is not None:
            for record, threshold in zip(records, self.thresholds.tolist(), strict=True):
                record["set_threshold"] = threshold
        if self.p_values is not None:
            for record, p_values in zip(records, self.p_values.tolist(), strict=True):
                record["p_values"] = dict(zip(labels, p_values, strict=True))
        return records

    def csv(self, labels: list[str], ids: dict[str, list[Any]]) -> bytes:
        """A table in row order, after the `ids` columns. Bars part the labels of a set."""
        members = labels
        if any("|" in label for label in labels):
            # Quoted as in CSV, so that any CSV reader can split the cell at its bars.
            members = [
                '"' + label.replace('"', '""') + '"' if {"|", '"'} & set(label) else label
                for label in labels
            ]
        columns: list[tuple[str, Any]] = [
            ("label", [labels[point] for point in self.points.tolist()]),
            ("prediction_set", ["|".join(compress(members, kept)) for kept in self.sets.tolist()]),
            ("e_confidence", self.confidence),
            ("e_credibility", self.credibility),
            ("grade", jeffreys_grades(self.confidence.tolist())),
        ]
        if self.thresholds is not None:
            columns.append(("set_threshold", self.thresholds))
        for prefix, values in (("e_value", self.e_values), ("p_value", self.p_values)):
            if values is not None:
                columns += [(f"{prefix}_{label}", values[:, at]) for at, label in enumerate(labels)]
        taken = {name for name, _ in columns}
        carried = [(f"input_{name}" if name in taken else name, ids[name]) for name in ids]
        return write_csv(carried + columns)

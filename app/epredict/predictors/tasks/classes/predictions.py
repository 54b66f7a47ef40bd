"""Predictions for some rows, and the forms in which they leave."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress, repeat
from typing import Any

import numpy as np
import orjson

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import grade_places, jeffreys_grades, log_criteria
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.id_columns import Columns, csv_with_ids
from epredict.predictors.tasks.figures import Outcomes
from epredict.predictors.tasks.row_results import RowResults

# Making a form costs about as much as writing so many rows without one.
_ROWS_FOR_A_FORM = 8


@dataclass(slots=True)
class Predictions(RowResults):
    labels: list[str]
    e_values: Floats
    sets: Bools
    points: Ints
    confidence: Floats
    credibility: Floats
    thresholds: Floats | None
    p_values: Floats | None
    probabilities: Floats | None

    def outcomes(self, labels: Labels, own_e_values: Callable[[Bools], Floats]) -> Outcomes:
        """`own_e_values` works out the true label's for some rows."""
        known = labels.encoded < len(self.labels)
        own = np.arange(len(known)), labels.encoded * known
        true_e_values, sizes = self.e_values[own], self.sets.sum(axis=1)
        if not known.all():
            true_e_values[~known] = own_e_values(~known)
        observed_log, prior_log = log_criteria(self.e_values, labels.encoded)
        return {
            "accuracy": self.points == labels.encoded,
            "mean_e_value": true_e_values,
            "observed_log": observed_log,
            "prior_log": prior_log,
            "coverage": self.sets[own] & known,
            "mean_set_size": sizes,
            "empty_share": sizes == 0,
        }

    def records(self) -> list[dict[str, Any]]:
        # Built a column at a time, which keeps the loops over rows out of Python.
        labels, confidences = self.labels, self.confidence.tolist()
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
        for name, values in (("p_values", self.p_values), ("probabilities", self.probabilities)):
            if values is not None:
                for record, row in zip(records, values.tolist(), strict=True):
                    record[name] = dict(zip(labels, row, strict=True))
        return records

    def json(self) -> bytes:
        """The bytes of `records`, without an object for each row and each field.

        Rows with the same set, label and grade share a form, into which their numbers are put.
        """
        grades = grade_places(self.confidence)
        kinds = np.column_stack([self.sets, self.points, grades]).astype(np.int32)
        keys = kinds.view(f"V{kinds[0].nbytes}").ravel().tolist()
        examples = {key: row for row, key in enumerate(keys)}
        if len(examples) * _ROWS_FOR_A_FORM > len(keys):
            return orjson.dumps(self.records())
        records = self.part(list(examples.values())).records()
        forms = dict(zip(examples, map(_form_of, records), strict=True))
        numbers = self.e_values, self.confidence, self.credibility, self.thresholds
        columns = [own for own in (*numbers, self.p_values, self.probabilities) if own is not None]
        texts = orjson.dumps(np.column_stack(columns).ravel(), option=orjson.OPT_SERIALIZE_NUMPY)
        return b"[%b]" % b",".join(map(forms.__getitem__, keys)) % tuple(texts[1:-1].split(b","))

    def csv(self, ids: dict[str, list[Any]], more: Columns = ()) -> bytes:
        """A table in row order, after the `ids` columns. Bars part the labels of a set."""
        members = labels = self.labels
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
        by_label = {
            "e_value": self.e_values,
            "p_value": self.p_values,
            "probability": self.probabilities,
        }
        for prefix, values in by_label.items():
            if values is not None:
                columns += [(f"{prefix}_{label}", values[:, at]) for at, label in enumerate(labels)]
        return csv_with_ids(ids, [*columns, *more])


def _form_of(record: dict[str, Any]) -> bytes:
    """Its JSON, with `%b` for each number."""

    def blanked(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: blanked(own) for name, own in value.items()}
        # JSON holds no bare NUL, so this can be told from any label.
        return orjson.Fragment(b"\0") if isinstance(value, float) else value

    return orjson.dumps(blanked(record)).replace(b"%", b"%%").replace(b"\0", b"%b")

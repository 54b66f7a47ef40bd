"""The ids that let a file of outcomes find its steps."""

import re
from hashlib import blake2b
from typing import NamedTuple

from epredict.arrays import Bools
from epredict.errors import Conflict, InvalidInput, Notice
from epredict.message_format import counted, listed, quoted
from epredict.predictors.sessions.log import SessionLog

_WHOLE_WITH_POINT = re.compile(r"(-?[0-9]+)[.,]0")
ID_REPORTS = {
    "unknown_ids": "No step has {}, so nothing was recorded there",
    "repeated_ids": "There is more than one row for {}, which counted once",
    "already_labelled": "The same label was already recorded for {}",
}


class Matches(NamedTuple):
    """The rows that have a label and a step, those steps' numbers, and the ids to report."""

    rows: list[int]
    steps: list[int]
    reported: dict[str, list[str]]

    @property
    def warnings(self) -> list[Notice]:
        return [
            Notice(
                code=code,
                detail=f"{ID_REPORTS[code].format(counted(len(ids), 'id'))}: {listed(ids)}.",
            )
            for code, ids in self.reported.items()
            if ids
        ]


def id_digest(id: str) -> str:
    """Only spaces around an id do not count, and the .0 that a spreadsheet adds to a number."""
    whole = _WHOLE_WITH_POINT.fullmatch(id.strip())
    return blake2b((whole[1] if whole else id.strip()).encode(), digest_size=16).hexdigest()


def new_digests(ids: list[str | None], column: str, log: SessionLog) -> list[str]:
    """For rows about to become steps, each of which needs an id of its own."""
    rows: dict[str, int] = {}
    for row, id in enumerate(ids):
        if id is None or not id.strip():
            raise InvalidInput("missing_id", f"Row {row + 1} has no id in {column!r}.")
        if (first := rows.setdefault(id_digest(id), row)) != row:
            raise InvalidInput(
                "duplicate_id",
                f"Rows {first + 1} and {row + 1} both have the id {quoted(id)} in {column!r}. "
                "Each step needs its own.",
            )
    for step in log.having("row_id", sorted(rows), "row_id", "step"):
        raise Conflict(
            "duplicate_id",
            f"Step {step['step']} already has the id {quoted(ids[rows[step['row_id']]])}. To "
            "record its label, send it to `labels`. Nothing in this request was recorded.",
        )
    return list(rows)


def match(ids: list[str], has_label: Bools, column: str, log: SessionLog) -> Matches:
    rows_of: dict[str, list[int]] = {}
    for row in has_label.nonzero()[0].tolist():
        rows_of.setdefault(id_digest(ids[row]), []).append(row)
    steps = {
        s["row_id"]: s for s in log.having("row_id", sorted(rows_of), "row_id", "step", "label")
    }
    if not steps:
        raise InvalidInput(
            "no_id_matches",
            f"No step has any of the ids in {column!r}: "
            f"{listed(ids[rows[0]] for rows in rows_of.values())}. They must be spelt as they were "
            "when the rows were predicted.",
        )
    found = Matches([], [], {code: [] for code in ID_REPORTS})
    for key, rows in rows_of.items():
        id, step = ids[rows[0]], steps.get(key)
        if step is None:
            found.reported["unknown_ids"].append(id)
            continue
        found.rows.extend(rows)
        found.steps.extend([step["step"]] * len(rows))
        if len(rows) > 1:
            found.reported["repeated_ids"].append(id)
        if step["label"] is not None:
            found.reported["already_labelled"].append(id)
    return found

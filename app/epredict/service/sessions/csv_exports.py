"""A session's steps and its report, as CSV."""

from collections.abc import Iterable, Iterator, Sequence

import orjson

from epredict.cancellation import stop_if_abandoned
from epredict.predictors import in_batches
from epredict.store.tables import Record
from epredict.tables import write_csv

_OF_A_STEP = (
    *("step", "id", "issued_at", "decision", "proposal", "confidence", "threshold", "sampled"),
    *("label", "labelled_by", "labelled_at", "e_value", "count", "corrections", "erased_at"),
    *("predictor_id", "guarantee", "prediction", "row"),
)
_OF_A_LIMIT = (
    *("accepted", "audited", "audits_waiting", "found_wrong"),
    *("wrong_at_least", "wrong_at_most", "verdict"),
)


def steps_csv(steps: Iterable[Record], with_reasons: bool) -> Iterator[bytes]:
    names = _OF_A_STEP + ("reasons",) * with_reasons
    yield (header := _table([], names))
    for batch in in_batches(steps):
        stop_if_abandoned()
        yield _table(batch, names)[len(header) :]


def report_csv(periods: list[Record]) -> bytes:
    """For each period: a line for all of it, for each lane if there are several, and each label."""
    lines = []
    for period in periods:
        lines.append(period | {"scope": "all"})
        lanes = period["lanes"] if len(period["lanes"]) > 1 else {}
        for scope, parts in (("lane", lanes), ("protected label", period["protected_labels"])):
            own = {"start": period["start"], "scope": scope}
            lines += [own | {"label": name} | figures for name, figures in parts.items()]
    sizes = "mean_set_size", "mean_width"
    return _table(lines, ("start", "scope", "label", *_OF_A_LIMIT, "steps", "waiting", *sizes))


def _table(records: list[Record], names: Sequence[str]) -> bytes:
    return write_csv([(name, [_cell(record.get(name)) for record in records]) for name in names])


def _cell(value: object) -> object:
    """What has parts is written as JSON."""
    if isinstance(value, dict | list):
        return orjson.dumps(value).decode() if value else None
    return value

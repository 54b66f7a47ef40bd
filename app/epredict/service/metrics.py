"""Prometheus metrics. What the database knows is read from it, so all replicas agree on it."""

import collections
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
import sqlalchemy as sa
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from epredict.arrays import Bools
from epredict.errors import Unavailable
from epredict.store import records
from epredict.store.database import Database
from epredict.store.deleting import IS_HIDDEN
from epredict.store.heartbeats import live_workers
from epredict.store.tables import deliveries, event_counts, predictors, sessions

_LARGEST_SIZE = 10

_in_process = CollectorRegistry()
REQUESTS = Counter(
    "epredict_requests", "Requests answered.", ["method", "route", "status"], registry=_in_process
)
LATENCY = Histogram(
    "epredict_request_seconds",
    "Time to answer a request.",
    ["method", "route"],
    buckets=(0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30),
    registry=_in_process,
)
_SETS = Counter(
    "epredict_prediction_sets", "Prediction sets issued, by size.", ["size"], registry=_in_process
)
_SETS_BY_SIZE = [_SETS.labels(size) for size in [*range(_LARGEST_SIZE), f"{_LARGEST_SIZE}+"]]


def count_set_sizes(sets: Bools) -> None:
    if len(sets) == 1:
        _SETS_BY_SIZE[min(sets.tobytes().count(1), _LARGEST_SIZE)].inc()
        return
    counts = np.bincount(np.minimum(sets.sum(axis=1), _LARGEST_SIZE))
    for counter, count in zip(_SETS_BY_SIZE, counts.tolist(), strict=False):
        counter.inc(count)


def count_issued_sets(sets: Iterable[list[str]]) -> None:
    for size, count in collections.Counter(map(len, sets)).items():
        _SETS_BY_SIZE[min(size, _LARGEST_SIZE)].inc(count)


def set_size_counts() -> list[float]:
    """This process's own, unless all processes' counts are added up through files anyway."""
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        return []
    return [next(iter(counter.collect())).samples[0].value for counter in _SETS_BY_SIZE]


def add_set_size_counts(counts: list[float]) -> None:
    for counter, count in zip(_SETS_BY_SIZE, counts, strict=False):
        counter.inc(count)


class Metrics(Collector):
    def __init__(self, database: Database, worker_timeout: float) -> None:
        self._database, self._worker_timeout = database, worker_timeout

    def render(self) -> bytes:
        return generate_latest(self)

    def collect(self) -> Iterator[Metric]:
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            yield from MultiProcessCollector(None).collect()  # type: ignore[no-untyped-call]
        else:
            yield from _in_process.collect()
        stored: list[Metric] = []
        with suppress(Unavailable):
            stored = self._from_database()
        yield GaugeMetricFamily("epredict_database_up", "1 if the database answers.", bool(stored))
        yield from stored

    def _from_database(self) -> list[Metric]:
        with self._database.read() as connection:
            counters = records.counters(connection)
            gauges = {
                ("fit_queue_depth", "Fits waiting for a worker."): records.count(
                    connection, predictors, predictors.c.status == "queued"
                ),
                ("fits_running", "Fits under way."): records.count(
                    connection, predictors, predictors.c.status == "fitting"
                ),
                ("fit_workers", "Live fit workers."): len(
                    live_workers(self._database, connection, self._worker_timeout)
                ),
                ("sessions", "Sessions."): records.count(connection, sessions, ~IS_HIDDEN),
                ("drift_alarms", "Sessions whose drift alarm has rung."): records.count(
                    connection, sessions, sessions.c.alarm
                ),
                ("input_drift_alarms", "Sessions whose alarm on inputs has rung."): records.count(
                    connection, sessions, sessions.c.input_alarm
                ),
                ("sessions_closed", "Sessions whose policy now settles nothing."): records.count(
                    connection, sessions, sessions.c.is_closed
                ),
                ("audits_waiting", "Audits that wait for labels."): int(
                    connection.scalar(sa.select(sa.func.sum(sessions.c.audits_waiting))) or 0
                ),
                ("webhooks_waiting", "Events that the webhook has yet to take."): records.count(
                    connection, deliveries
                ),
            }
            events = CounterMetricFamily("epredict_events", "Events of sessions.", labels=["type"])
            for type, total in connection.execute(event_counts.select()):
                events.add_metric([type], total)
        fits = CounterMetricFamily("epredict_fits", "Fits that have ended.", labels=["status"])
        for status in ("ready", "failed"):
            fits.add_metric([status], counters[f"fits_{status}"])
        seconds = CounterMetricFamily(
            "epredict_fit_seconds", "Computing time of ended fits.", counters["fit_seconds"]
        )
        levels = [
            GaugeMetricFamily(f"epredict_{name}", text, n) for (name, text), n in gauges.items()
        ]
        return [fits, seconds, events, *levels]

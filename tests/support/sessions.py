"""A session over a log in memory, driven by rows and labels as the service's is."""

import json
from functools import partial

import orjson
import pytest

from epredict.predictors import (
    Correction,
    MemoryLog,
    NewRows,
    Session,
    SessionSettings,
    begin_session,
    erase_step,
    issue_steps,
    label_steps,
    observe_steps,
    session_figures,
    work_out,
)


class Driven:
    def __init__(self, predictor, **settings):
        self.predictor, self.time, self.replayed = predictor, "2030-01-01T00:00:00Z", None
        begun = begin_session(predictor, SessionSettings(**{"seed": 0, **settings}), self.time)
        self.log = MemoryLog(begun.record, events=begun.events)

    def apply(self, action):
        session = Session(self.predictor, self.log, self.replayed)
        reply, writes = work_out(action, session, self.time)
        # Through JSON, as a database keeps it.
        record = json.loads(orjson.dumps(writes.record, option=orjson.OPT_SERIALIZE_NUMPY))
        self.log.save(writes._replace(record=record))
        self.replayed = session.replayed()
        return reply["steps"]

    def issue(self, rows):
        return self.apply(
            partial(issue_steps, NewRows.of(self.predictor.read(rows), None, row=rows))
        )

    def observe(self, rows):
        batch = self.predictor.read(rows)
        batch.labels = self.predictor.task.read_reviews(rows)
        return self.apply(partial(observe_steps, NewRows.of(batch, None)))

    def label(self, by_step):
        return self.apply(partial(label_steps, list(by_step), self.labels(by_step.values())))

    def correction(self, step, label):
        return Correction(self.predictor, step, self.labels([label]), None)

    def correct(self, step, label):
        return self.apply(self.correction(step, label))

    def erase(self, step):
        self.apply(partial(erase_step, step))

    def labels(self, plain):
        return self.predictor.task.read_reviews([{"label": own} for own in plain])

    @property
    def figures(self):
        return session_figures(self.log.record)

    @property
    def automation(self):
        return self.figures["automation"]


def assert_agrees(automation, events, reference):
    """A session's `automation` and its events, with those of a reference session."""

    def holds(own, expected):
        if isinstance(expected, dict):
            return all(holds(own[key], value) for key, value in expected.items())
        return own == expected

    assert holds(automation, reference.figures()), (automation, reference.figures())
    assert automation["thresholds"] == pytest.approx(reference.thresholds)
    changes = [own for own in events if "thresholds" in own]
    assert [(own["type"], own["step"]) for own in changes] == [own[:2] for own in reference.events]
    assert [own["thresholds"] for own in changes] == [
        pytest.approx(own[2]) for own in reference.events
    ]

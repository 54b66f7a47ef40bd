"""Which of a session's labelled steps may test a new predictor, and which may only teach it."""

from collections.abc import Iterator
from typing import Literal

from epredict.predictors.sessions.log import Record, SessionLog
from epredict.predictors.sessions.state import SessionState

Role = Literal["test", "review", "left_out"]


def roles_of_steps(log: SessionLog, *columns: str) -> Iterator[tuple[Role, Record]]:
    """Each labelled step, in order.

    The tests are the latest stretch's test rows, up to the first that waits: past that, which ones
    have labels may depend on the rows. With no policy, they are the steps that the figures count.
    """
    own = SessionState.load(log.record["state"]).automation
    numbers, read = (
        range(1, log.record["step_count"] + 1),
        ("label", "count", "test", "entity", "erased_at"),
    )
    tests, entities = set[int](), set[float | None]()
    for step in log.having("step", numbers, "step", *read):
        is_test = (
            (step["test"] or 0) > own.stretch.tests_before if own else step["count"] is not None
        )
        if is_test and step["label"] is not None:
            tests.add(step["step"])
            entities.add(step["entity"])
        elif is_test and step["erased_at"] is None:
            break
    for step in log.having("step", numbers, "step", "label", "entity", *columns):
        if step["label"] is None:
            continue
        # Another row of a tested entity would show the learner that entity.
        gives_away = step["entity"] is not None and step["entity"] in entities
        yield "test" if step["step"] in tests else "left_out" if gives_away else "review", step

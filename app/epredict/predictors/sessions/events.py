"""What happened to a session that someone should know of."""

from typing import Any, Literal

from epredict.predictors.sessions.log import Record

EventType = Literal["opened", "new_threshold", "paused", "drift_alarm", "input_drift_alarm"]


class Events:
    """Those of one change, numbered on from the session's earlier ones."""

    def __init__(self, count: int, steps_issued: int) -> None:
        self.count, self.steps_issued, self.added = count, steps_issued, list[Record]()

    def add(self, type: EventType, step: int, detail: str, **more: Any) -> None:
        """`step` is the one whose row or label brought it about."""
        self.count += 1
        event = {"number": self.count, "type": type, "step": step}
        self.added.append(event | {"steps_issued": self.steps_issued, "detail": detail, **more})

    def add_drift_alarm(self, step: int) -> None:
        detail = "The true labels show that the model has got worse. Refit on recent rows."
        self.add("drift_alarm", step, detail)

    def add_input_drift_alarm(self, step: int) -> None:
        detail = "The model is less sure of new rows than it was. Look at what is being sent."
        self.add("input_drift_alarm", step, detail)

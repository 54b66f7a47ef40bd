"""What a fit and a task tell each other about the labels."""

from typing import Any, NamedTuple

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.tables import Kind


class LabelPlan(NamedTuple):
    """`settings` are fields of the plan that the labels decide, where a model's output is read."""

    labels: list[str]
    settings: dict[str, Any]
    labelled_rows: int
    warnings: list[Notice]


class Suspects(NamedTuple):
    """Features that might give the label away, as rows × features, with the kind of each."""

    values: Floats
    kinds: list[Kind]
    # Whatever orders these rows in time. To follow a trend is not to leak.
    clocks: list[Floats]

"""The tensors that each task gives in the Open Inference Protocol."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.predictors import Plan


class Output(NamedTuple):
    """`shape` is that of one row. `values` takes the predictions."""

    name: str
    datatype: str
    shape: list[int]
    values: Callable[[Any], NDArray[Any]]


def outputs_of(plan: Plan) -> list[Output]:
    if plan.task == "regression":
        return [
            Output("value", "FP64", [], attrgetter("values")),
            Output("interval", "FP64", [2], attrgetter("ends")),
            Output("e_values", "FP64", [-1], attrgetter("e_values")),
        ]
    labels = np.array(plan.labels, dtype=object)
    return [
        Output("e_values", "FP64", [len(labels)], attrgetter("e_values")),
        Output("prediction_set", "BOOL", [len(labels)], attrgetter("sets")),
        Output("label", "BYTES", [], lambda made: labels[made.points]),
    ]

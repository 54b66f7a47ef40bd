"""Warnings that a predictor has too little to go on."""

import math

import numpy as np

from epredict.conformal.sets import rows_to_exclude
from epredict.errors import Notice
from epredict.phrases import counted, listed
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import Predictor


def calibration_notices(sizes: list[int], options: SetOptions) -> list[Notice]:
    needed = rows_to_exclude(options.epsilon, options.rule)
    if min(sizes) >= needed:
        return []
    each = " in each fold" if len(sizes) > 1 else ""
    detail = (
        f"With {min(sizes):,} calibration rows{each}, there are too few to exclude a label at "
        f"epsilon {options.epsilon:g}: that needs at least {needed:,}. Add rows, or raise epsilon."
    )
    return [Notice(code="too_few_calibration_rows", detail=detail)]


def power_notices(predictor: Predictor, options: SetOptions) -> list[Notice]:
    """Why no label can be excluded at this ε, for anyone or within some groups."""
    if too_few := calibration_notices(predictor.engine.sizes.tolist(), options):
        return too_few
    epsilon, needed = options.epsilon, rows_to_exclude(options.epsilon, options.rule)
    notices = []
    if predictor.engine.ceiling < 1 / epsilon:
        detail = (
            f"This predictor's e-values reach only about {predictor.engine.ceiling:.3g}, short of "
            f"the {1 / epsilon:g} that excludes a label. Raise epsilon, or use the method 'cross'."
        )
        notices.append(Notice(code="e_values_too_small", detail=detail))
    if small := _small_groups(predictor, needed):
        detail = (
            f"Groups too small to exclude a label at epsilon {epsilon:g}, which needs {needed:,} "
            f"calibration rows in a group: {listed(small, 20)}. Add rows, or raise epsilon."
        )
        notices.append(Notice(code="small_group", detail=detail))
    return notices


def selection_notices(predictor: Predictor, rows: int, accepted: int, rate: float) -> list[Notice]:
    notices = []
    needed = math.ceil(1 / rate)
    if rows < needed:
        detail = (
            f"The promise is about each request, and says little for {counted(rows, 'row')}: "
            f"pooled, such requests can be wrong far more often than {rate:g}. Send "
            f"{needed:,} or more."
        )
        notices.append(Notice(code="small_batch", detail=detail))
    if not accepted:
        detail = f"Nothing was accepted: {_why_nothing(predictor, rate)}"
        notices.append(Notice(code="nothing_accepted", detail=detail))
    return notices


def _why_nothing(predictor: Predictor, rate: float) -> str:
    sizes = predictor.engine.sizes.tolist()
    needed = rows_to_exclude(rate if len(sizes) == 1 else 0.75 * rate, "conformal")
    if max(sizes) < needed:
        return f"this rate needs {needed:,} calibration rows, and there are {max(sizes):,}."
    if predictor.engine.ceiling < 1 / rate:
        return f"this predictor's e-values cannot reach {1 / rate:g}. Use the method 'cross'."
    return (
        f"even its most confident predictions are not right often enough to show a rate of "
        f"{rate:g}. Raise `false_discovery_rate`, send a larger batch, or fit on better data."
    )


def _small_groups(predictor: Predictor, needed: int) -> list[str]:
    """A fuzzy group is measured in rows of its greatest weight."""
    if not predictor.grouping:
        return []
    names = predictor.grouping.names
    sizes = np.zeros(len(names) + 1)
    for cells in predictor.engine.cells:
        greatest = cells.patterns.max(axis=0)
        sizes[: len(greatest)] += cells.counts @ cells.patterns / np.where(greatest, greatest, 1)
    means = (sizes[1:] / len(predictor.engine.cells)).tolist()
    return [name for name, size in zip(names, means, strict=True) if size + 1 <= needed]

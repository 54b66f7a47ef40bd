"""Advice on where the calibration rows that a policy lacks could come from."""

import math

from epredict.predictors.plan import Plan

# A model that learns from less than the rest would seldom be worth calibrating.
_MOST_CALIBRATING = 0.7


def more_rows(growth: float | None, size: int, plan: Plan, units: str) -> str:
    """`growth` is how many times the first fold's `size` would do, if any number would."""
    if growth is None:
        return (
            f"More {units} like these would not help, with the method 'split' either. Loosen the "
            "policy, or fit on better data."
        )
    wanted = math.ceil(growth * size)
    need = (
        f"If more are like these, about {wanted:,} calibration {units} would do, where the first "
        f"fold, which alone calibrates a policy, has {size:,}."
    )
    total = size * plan.fold_count / (plan.calibration_fraction or 1)
    most = _MOST_CALIBRATING if plan.traits.needs_training_rows else 1
    if wanted > most * total:
        return (
            f"{need} Even the method 'split' cannot give that many: fit it on about "
            f"{math.ceil(wanted / most):,} {units}, or loosen the policy."
        )
    if not plan.traits.needs_training_rows:
        return f"{need} The method 'split' would give them."
    fraction = math.ceil(20 * wanted / total) / 20
    return (
        f"{need} The method 'split' with a `calibration_fraction` of {fraction:g} would give them, "
        f"though its model then learns from fewer {units}."
    )

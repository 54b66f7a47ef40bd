"""The sentences that state each guarantee, or that none applies."""

from functools import lru_cache

from epredict.conformal.sets import SetRule

_ASSUMPTION = (
    "If new rows are exchangeable with the training rows and their true labels are among the "
    "predictor's"
)


@lru_cache(maxsize=256)
def set_guarantee(
    rule: SetRule, epsilon: float, max_size: int | None, grouped: bool, online: bool = False
) -> str:
    scope = ", overall and within each group (weighted, where it has weights)" if grouped else ""
    if max_size is not None:
        return (
            f"{_ASSUMPTION}, then counting a set that misses the true label as its set_threshold "
            f"and any other as 0 gives an expected count of at most 1{scope}; the error rate "
            f"{epsilon:g} is not promised."
        )
    if rule == "conformal_randomized":
        scope = (
            ", on average over a random draw that is fixed for each distinct row, so that data "
            "with few distinct rows gets few draws"
        )
    chosen = "" if rule == "bb" else " and epsilon was fixed in advance"
    if online:
        chosen = (
            ", and whether and when a label arrives does not depend on the row, its label or its "
            "prediction"
        )
    return (
        f"{_ASSUMPTION}{chosen}, a set misses the true label with probability at most "
        f"{epsilon:g}{scope}."
    )


def selection_guarantee(rate: float, grouped: bool) -> str:
    return (
        f"{_ASSUMPTION}, the expected share of wrong labels among the rows accepted in this "
        f"request is at most {rate:g}, where accepting nothing counts as none wrong. This does not "
        f"carry over to several requests pooled{', or to any one group' if grouped else ''}."
    )

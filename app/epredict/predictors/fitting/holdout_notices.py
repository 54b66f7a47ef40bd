"""Warnings about which rows a time order, or `label_shares`, let be held out."""

from epredict.errors import Notice
from epredict.message_format import counted
from epredict.predictors.fitting.partition import Holdout
from epredict.predictors.plan import Plan

# With fewer, a report cannot show an error rate of 5%.
_ENOUGH_ROWS = 20


def holdout_notices(plan: Plan, holdout: Holdout, row_count: int, tested: int) -> list[Notice]:
    """`tested` is how many of the held-out rows are left once thinned to `label_shares`."""
    details, count = {}, len(holdout.rows)
    if holdout.is_coarse:
        details["tied_times"] = (
            f"So many rows share one time in {plan.time_column!r} that the latest "
            f"{plan.holdout_fraction:.0%} cannot be told from the rest. {count:,} of the "
            f"{row_count:,} rows were held out. Use a finer time, or `in_time_order` if the "
            "file is."
        )
    if unused := len(holdout.unused):
        details["rows_not_used"] = (
            f"{unused:,} of the {row_count:,} rows are neither fitted on nor reported on, so that "
            "the report is about new entities at later times. They are the held-out entities' "
            "earlier rows, and the other entities' latest."
        )
    if tested < _ENOUGH_ROWS and (unused or tested < count):
        cause = (
            f"The entities that began last have only {counted(count, 'row')} among the latest"
            if unused
            else f"Thinned to `label_shares`, the {count:,} held-out rows come to {tested}"
        )
        details["too_few_held_out"] = (
            f"{cause}, so {'the report says little' if tested else 'there is no report'}. Raise "
            "`holdout_fraction`, or add rows."
        )
    return [Notice(code=code, detail=detail) for code, detail in details.items()]

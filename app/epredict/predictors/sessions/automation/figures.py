"""A deciding session's tallies, as the figures and the sentences that people read."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from typing import Literal

from epredict.conformal import wrong_bounds
from epredict.errors import Notice
from epredict.message_format import counted
from epredict.predictors.sessions.automation.state import Automation
from epredict.predictors.sessions.automation.tallies import StepKind, Tallies, count
from epredict.predictors.sessions.log import Record, SessionLog

Period = Literal["day", "week", "month"]

_STARTS: dict[Period, Callable[[date], date]] = {
    "day": lambda day: day,
    "week": lambda day: day - timedelta(day.weekday()),
    "month": lambda day: day.replace(day=1),
}
_AUDIT_FACTS = ("accepted", "audited", "audits unlabelled", "audits lost")
# About so many audits can be enough to pause a session that has gone badly wrong.
_TOO_MANY_WAITING = 20


def automation_figures(own: Automation) -> Record:
    return {
        "open": own.stretch.is_open,
        "thresholds": own.thresholds,
        **_figures(own, own.tallies),
        "pauses": own.pauses,
        "next_look": _next_look(own),
        "guarantee": f"{_bound_in_words(own)} {promise_in_words(own, own.pauses)}",
    }


def report_by(period: Period, own: Automation, log: SessionLog) -> list[Record]:
    """For each period in which steps were issued, by UTC."""
    tallies: dict[date, Tallies] = defaultdict(dict)
    sizes: dict[date, list[float]] = defaultdict(lambda: [0.0, 0])
    for day, kind, steps, total_size, sized_steps in log.kinds_by_day():
        start = _STARTS[period](date.fromisoformat(day))
        count(tallies[start], StepKind(*kind), steps)
        sizes[start] = [sizes[start][0] + (total_size or 0), sizes[start][1] + sized_steps]
    size_name = "mean_width" if own.policy["tolerance"] else "mean_set_size"
    return [
        {"start": start.isoformat(), size_name: total / sized if sized else None}
        | _figures(own, tallies[start])
        for start, (total, sized) in sorted(sizes.items())
    ]


def automation_warnings(own: Automation) -> list[Notice]:
    details = {}
    if not own.stretch.is_open:
        look, cause = _next_look(own), "the predictor's calibration rows showed no threshold"
        if own.stretch.looks:
            cause = "the labels so far have shown no threshold that keeps the policy"
        elif own.pauses:
            cause = "the audits found too many errors, and the session paused"
        elif own.policy["probation"]:
            cause = "the session began on probation"
        details["session_closed"] = (
            f"Every step goes to review, since {cause}. It can open at its next look, which needs "
            f"the labels of {look['needs']:,} steps, oldest first, and has {look['labelled']:,}."
        )
    if (waiting := own.tallies.get("audits unlabelled", 0)) >= _TOO_MANY_WAITING:
        details["audits_waiting"] = (
            f"{waiting:,} audits wait for labels. Until they have them, their errors cannot pause "
            "the session, and its bound counts each as wrong. Work through its queue."
        )
    if (ahead := sum(own.stretch.labelled[1:])) >= _TOO_MANY_WAITING:
        look = _next_look(own)
        details["look_held_up"] = (
            f"The next look lacks {counted(look['needs'] - look['labelled'], 'label')}, while "
            f"{ahead:,} later test rows have theirs. No threshold can open or loosen until the "
            "oldest steps in the queue are labelled or erased."
        )
    return [Notice(code=code, detail=detail) for code, detail in details.items()]


def promise_in_words(own: Automation, pauses: int) -> str:
    """What the thresholds promise in the stretch that follows so many pauses."""
    since = f"pause {pauses:,}" if pauses else "the start"
    rests_on_fit = not pauses and not own.policy["probation"]
    trained, terms = (
        ", and the training rows with them," * rests_on_fit,
        own.terms + own.of_fit * rests_on_fit,
    )
    return (
        f"If the rows from {since} to the next pause{trained} are independent draws from one "
        f"source, then with probability at least {1 - own.policy['delta']:.9g}, under every "
        f"threshold used in that time, {own.limits_in_words}.{terms} Under drift this does not "
        "hold, and a pause does not undo the errors before it."
    )


def _bound_in_words(own: Automation) -> str:
    return (
        f"On any sequence of rows, with probability at least {1 - own.policy['delta']:.9g} over "
        "the draws for audits, the number of accepted steps that are wrong lies from "
        "wrong_at_least to wrong_at_most at all times, if the reviewers' labels are the truth. "
        "Each lane, protected label and period has such a chance of its own."
    )


def _next_look(own: Automation) -> dict[str, int]:
    stretch, looks = own.stretch, own.looks
    labelled = looks.rows_for(stretch.looks - 1) + sum(stretch.labelled[:1])
    return {"needs": looks.rows_for(stretch.looks), "labelled": labelled}


def _figures(own: Automation, tallies: Tallies) -> Record:
    def tally(name: str) -> int:
        return tallies.get(name, 0)

    def of_scope(scope: str, allowed: float) -> Record:
        facts = [tally(scope + fact) for fact in (*_AUDIT_FACTS, "audits wrong")]
        figures = _bounded(own, *facts)
        return figures | {"verdict": _verdict(figures, allowed, allowed, facts[0] > 0)}

    allowed = [r * tally(f"lane {at} accepted") for at, r in enumerate(own.lane_rates.values())]
    lanes = {name: of_scope(f"lane {at} ", allowed[at]) for at, name in enumerate(own.lane_rates)}
    protected = {
        name: _of_protected(own, tally, at, rate)
        for at, (name, rate) in enumerate(own.miss_rates.items())
    }
    overall = of_scope("", sum(allowed))
    parts = [*lanes.values(), *protected.values()]
    # The sum can be within its limit while one of the limits is broken.
    if overall["verdict"] == "within" and any(part["verdict"] == "over" for part in parts):
        overall["verdict"] = "cannot_tell"
    totals = {"steps": tally("steps"), "waiting": tally("waiting")}
    return totals | overall | {"lanes": lanes, "protected_labels": protected}


def _of_protected(own: Automation, tally: Callable[[str], int], at: int, rate: float) -> Record:
    """Among the steps that were accepted as another label, those that truly have this one."""
    facts = [tally(fact) - tally(f"as {at} {fact}") for fact in _AUDIT_FACTS]
    figures = _bounded(own, *[*facts, tally(f"missed {at}")])
    # The label's other steps are at least those seen, and at most these with every unlabelled one.
    fewest = tally(f"kept {at}")
    unlabelled = tally("steps") - facts[0] - tally("reviewed") - tally(f"as {at} labelled")
    odds = rate / (1 - rate)
    verdict = _verdict(figures, odds * fewest, odds * (fewest + unlabelled), fewest > 0)
    return figures | {"verdict": verdict}


def _bounded(
    own: Automation, accepted: int, audited: int, waiting: int, lost: int, wrong: int
) -> Record:
    audits = wrong, waiting + lost, audited - waiting - lost - wrong
    least, most = wrong_bounds(*audits, accepted, own.policy["audit_rate"], own.policy["delta"])
    return {
        "accepted": accepted,
        "audited": audited,
        "audits_waiting": waiting,
        "found_wrong": wrong,
        "wrong_at_least": least,
        "wrong_at_most": most,
    }


def _verdict(figures: Record, least_allowed: float, most_allowed: float, has_steps: bool) -> str:
    # Rounded, since in floats 0.29 × 100 falls short of 29.
    if figures["wrong_at_least"] > round(most_allowed, 6):
        return "over"
    is_within = has_steps and figures["wrong_at_most"] <= round(least_allowed, 6)
    return "within" if is_within else "cannot_tell"

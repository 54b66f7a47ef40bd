"""Counting a deciding session's steps, for the whole of it or for a period."""

from functools import lru_cache
from typing import Literal, NamedTuple

from epredict.conformal import NONE

Decision = Literal["automatic", "audit", "review"]
# By a name such as "audited", "lane 2 audited", or "as 0 audited" for the steps whose proposal is
# the first protected label.
Tallies = dict[str, int]


class StepKind(NamedTuple):
    """All that the figures need of a step. It outlasts the step's erasure."""

    decision: Decision
    lane: int
    # Among the protected labels: its proposal, and below its true label.
    proposed: int
    # "lost" means erased before its label came.
    status: Literal["unlabelled", "labelled", "lost"] = "unlabelled"
    is_wrong: bool = False
    truly: int = NONE

    @property
    def is_accepted(self) -> bool:
        return self.decision != "review"


def count(tallies: Tallies, kind: StepKind, steps: int = 1) -> None:
    for name in _names(kind):
        tallies[name] = tallies.get(name, 0) + steps


@lru_cache(maxsize=4096)
def _names(kind: StepKind) -> list[str]:
    names, is_labelled = ["steps"], kind.status == "labelled"
    if kind.status == "unlabelled" and kind.decision != "automatic":
        names.append("waiting")
    if kind.is_accepted:
        scopes = ["", f"lane {kind.lane} ", *[f"as {kind.proposed} "] * (kind.proposed != NONE)]
        names += [scope + fact for scope in scopes for fact in _facts_of_accepted(kind)]
    elif is_labelled:
        names.append("reviewed")
    if is_labelled and kind.truly != NONE:
        if not (kind.is_accepted and kind.is_wrong):
            names.append(f"kept {kind.truly}")
        elif kind.decision == "audit":
            names.append(f"missed {kind.truly}")
    return names


def _facts_of_accepted(kind: StepKind) -> list[str]:
    facts = ["accepted", *["labelled"] * (kind.status == "labelled")]
    # An automatic step gets a label because someone noticed it, so that is no fair sample.
    if kind.decision == "audit":
        found = "wrong" if kind.is_wrong else "right"
        facts += ["audited", f"audits {found if kind.status == 'labelled' else kind.status}"]
    return facts

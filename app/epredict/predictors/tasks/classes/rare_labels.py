"""Warning of labels that few rows, or few entities, have."""

from itertools import compress

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.message_format import listed

RARE = 5
_MOST_SEEN_ONCE = 0.01


def rarity_notices(names: list[str], codes: Ints, entities: Ints) -> list[Notice]:
    """A label that one patient has in six rows was still seen only once."""
    width, weights = len(names), 1 / np.bincount(entities)[entities]
    counts = np.bincount(np.unique(entities * width + codes) % width, minlength=width)
    shares = np.bincount(codes, weights, width) / weights.sum()
    return rare_label_notices(names, counts, shares, "entities")


def rare_label_notices(names: list[str], counts: Ints, shares: Floats, units: str) -> list[Notice]:
    """`counts` are of the `units` that have each label, and `shares` of all the rows."""
    notices = []
    if rare := list(compress(names, counts < RARE)):
        detail = (
            f"Labels with fewer than {RARE} {units}: {listed(rare, 20)}. Sets may often miss them, "
            "as the guarantee is an average over all labels. To protect each, put the label "
            "column in `group_by`."
        )
        notices.append(Notice(code="rare_labels", detail=detail))
    if (share := shares[counts == 1].sum()) > _MOST_SEEN_ONCE:
        detail = (
            f"{share:.1%} of the {units} have a label seen only once, so new {units} may well have "
            "labels never seen, which no set can hold. List them all in `labels`."
        )
        notices.append(Notice(code="singleton_labels", detail=detail))
    return notices

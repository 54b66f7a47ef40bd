"""Noticing that another model's columns have been matched with the wrong labels."""

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.message_format import listed

_ENOUGH_ROWS, _STANDARD_ERRORS = 20, 3
_REMEDY = "The guarantee still holds, but sets will be large. Check which column is which label's."


def swap_notices(probabilities: Floats, codes: Ints, labels: list[str]) -> list[Notice]:
    if len(codes) < _ENOUGH_ROWS or codes.min() == codes.max():
        return []
    width, tops = len(labels), probabilities.argmax(axis=1)
    counts = np.bincount(tops * width + codes, minlength=width**2).reshape(width, width)
    shares, picked = counts.sum(axis=0) / len(codes), counts.sum(axis=1)
    agreement, chance = float(np.mean(tops == codes)), float(picked @ shares) / len(codes)
    margin = np.sqrt(chance * (1 - chance) / len(codes))
    # For a rare label, even a good model may always put the other on top.
    if agreement <= chance + _STANDARD_ERRORS * margin and not _rises(probabilities, codes):
        detail = (
            f"The top column agrees with the label in {agreement:.1%} of the rows, where chance "
            f"gives {chance:.1%}, so the columns are probably swapped."
        )
        return [Notice(code="columns_swapped", detail=f"{detail} {_REMEDY}")]
    stands_for = counts.argmax(axis=1)
    is_astray = (picked >= _ENOUGH_ROWS) & (counts.diagonal() <= picked * shares)
    is_astray &= counts.max(axis=1) > picked * (1 + shares[stands_for]) / 2
    if not is_astray.any():
        return []
    detail = (
        f"Where the column for {listed(labels[at] for at in np.flatnonzero(is_astray))} is on top, "
        f"the label is usually {listed(labels[at] for at in stands_for[is_astray])}, so those "
        "columns are probably swapped."
    )
    return [Notice(code="columns_swapped", detail=f"{detail} {_REMEDY}")]


def _rises(probabilities: Floats, codes: Ints) -> bool:
    """Whether a label's probability is significantly higher in its own rows than in others."""
    deviations = probabilities - probabilities.mean(axis=0)
    shares = np.bincount(codes, minlength=probabilities.shape[1]) / len(codes)
    # What the sum would spread by, if the labels were dealt out at random.
    variance = (np.square(deviations) @ shares - np.square(deviations @ shares)).sum()
    own = deviations[np.arange(len(codes)), codes].sum()
    return bool(own > 2 * np.sqrt(max(variance, 0)) + 1e-9)

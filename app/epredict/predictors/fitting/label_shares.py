"""A file that was balanced by dropping rows, brought back to the shares that new rows have."""

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels
from epredict.tables import CategoryNames, text_key

_SUM_TOLERANCE = 0.01 + 1e-12
# Small designed samples are often even, and so are those with many labels, such as of digits.
_FEWEST_EVEN_ROWS = 400


class ShareRatios:
    """Each label's share among new rows, over its share in the file."""

    def __init__(self, plan: Plan, labels: Labels) -> None:
        """`labels` are those of all the file's labelled rows."""
        keys, counts = np.unique(labels.keys, return_counts=True)
        in_file = dict(zip(keys.tolist(), (counts / counts.sum()).tolist(), strict=True))
        live = _live_shares(plan, {key: labels.spellings[key] for key in in_file})
        self._by_key = {key: live[key] / share for key, share in in_file.items()}

    def of(self, names: list[str]) -> Floats:
        return np.array([self._by_key.get(text_key(name), 1.0) for name in names])

    def kept(self, labels: Labels, seed: bytes) -> Bools:
        """A sample of these rows in which the labels have their live shares."""
        ratios = np.array([self._by_key[key] for key in labels.keys.tolist()])
        draws = np.random.default_rng([int.from_bytes(seed), 1]).random(len(ratios))
        return np.asarray(draws < ratios / max(self._by_key.values()))


def balance_notices(plan: Plan, labels: Labels) -> list[Notice]:
    if len(plan.labels) != 2 or plan.label_shares or plan.calibration_column is not None:
        return []
    first, second = np.bincount(labels.encoded, minlength=2)[:2].tolist()
    detail = (
        f"Both labels have exactly {first:,} rows, as if the file was balanced. If new rows have "
        "other shares, no guarantee holds for them: give those in `label_shares`. If rows were "
        "copied or made up to balance it, mark them as only teaching, with `calibration_column`."
    )
    is_even = first == second >= _FEWEST_EVEN_ROWS / 2
    return [Notice(code="labels_look_balanced", detail=detail)] if is_even else []


def _live_shares(plan: Plan, names: dict[float, str]) -> dict[float, float]:
    given, key_of = plan.label_shares or {}, CategoryNames(names.values()).key
    shares = {key_of(label): share for label, share in given.items()}
    if absent := [label for label in given if key_of(label) not in names]:
        raise _refusal(
            f"has {listed(absent)}, which no row has. The labels are {listed(names.values(), 20)}"
        )
    if len(shares) < len(given):
        raise _refusal("names a label more than once")
    rest, total = [key for key in names if key not in shares], sum(shares.values())
    if rest[1:]:
        raise _refusal(
            f"lacks {listed(names[key] for key in rest)}. Only one label may be left out"
        )
    if rest and total < 1:
        return shares | {rest[0]: 1 - total}
    if rest or abs(total - 1) > _SUM_TOLERANCE:
        raise _refusal(f"adds up to {total:g}. The shares of all the labels must add up to 1")
    return shares


def _refusal(fault: str) -> InvalidInput:
    return InvalidInput("invalid_label_shares", f"`label_shares` {fault}.")

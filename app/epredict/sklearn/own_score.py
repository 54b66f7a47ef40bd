"""A nonconformity score of the user's own."""

from collections.abc import Callable

import numpy as np

from epredict.arrays import Floats, Ints

# Groups can be balanced only between positive scores.
_FLOOR_WITH_GROUPS = 1e-6
# Larger scores could overflow their sum.
_GREATEST = 1e100


class OwnScore:
    """Shows `function` the columns in the order of `classes_`, and checks what it gives."""

    def __init__(self, function: Callable[[Floats], Floats], order: Ints, is_grouped: bool) -> None:
        self.function, self.order, self.is_grouped = function, order, is_grouped

    def __call__(self, probabilities: Floats) -> Floats:
        scores = np.asarray(self.function(probabilities[:, self.order]), np.float64)
        if scores.shape != probabilities.shape or not ((scores >= 0) & (scores < _GREATEST)).all():
            raise ValueError(
                "nonconformity must give a finite number, 0 or more, for each row and class: an "
                f"array of the shape {probabilities.shape}, like the one that it is given."
            )
        return scores[:, self.order.argsort()] + _FLOOR_WITH_GROUPS * self.is_grouped

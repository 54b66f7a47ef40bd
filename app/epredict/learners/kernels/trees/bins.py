"""Bins: the sets of a column's values that no split in any fold tells apart."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel
from epredict.learners.checks import LARGEST
from epredict.learners.encoding.categories import Codebook, code_of
from epredict.learners.kernels.evaluator import count_below, starts_of
from epredict.learners.kernels.trees.nodes import Nodes, Words


class Bins(NamedTuple):
    """A feature is a column that some split uses. Its last bin is for missing values."""

    features: Ints  # features x (column, whether it holds keys, first bin, last bin)
    members: Floats  # A value from each bin: its key, or its greatest number.


def find_bins(nodes: Nodes, codebooks: Sequence[Codebook]) -> Bins:
    splits = np.flatnonzero(nodes.columns >= 0)
    splits = splits[np.argsort(nodes.columns[splits])]
    columns, firsts = np.unique(nodes.columns[splits], return_index=True)
    members = []
    for column, own in zip(columns, np.split(splits, firsts)[1:], strict=True):
        keys = [book[column] for book in codebooks if book[column] is not None]
        values = np.concatenate(keys) if keys else np.append(nodes.thresholds[own], LARGEST)
        members.append(np.append(np.unique(values), np.nan))
    starts = starts_of([len(values) for values in members])
    keyed = [codebooks[0][column] is not None for column in columns]
    features = np.column_stack([columns, keyed, starts[:-1], starts[1:] - 1]).astype(np.int64)
    return Bins(features, np.concatenate([np.empty(0), *members]))


@inner_kernel
def fill_bins(matrix: Floats, features: Ints, members: Floats, out: Words) -> None:
    for feature in range(len(features)):
        column, keyed = features[feature, 0], features[feature, 1]
        first, last = features[feature, 2], features[feature, 3]
        for row in range(len(matrix)):
            cell = matrix[row, column]
            if keyed:
                cell = code_of(members, first, last, cell)
            if math.isnan(cell):
                out[row, feature] = last
            else:
                rank = int(cell) if keyed else count_below(members, first, last - 1, cell)
                out[row, feature] = first + rank

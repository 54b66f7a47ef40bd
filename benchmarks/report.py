"""Results as Markdown."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    lines = [headings, ["---"] * len(headings), *rows]
    print(
        f"\n## {title}\n",
        *(f"| {' | '.join(map(str, line))} |" for line in lines),
        sep="\n",
        flush=True,
    )


def mean_and_error(values: Any, digits: int = 3) -> str:
    """The mean ± its standard error."""
    error = np.std(values, ddof=1) / np.sqrt(len(values))
    return f"{np.mean(values):.{digits}f} ± {error:.{digits}f}"

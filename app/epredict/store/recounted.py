"""The figures that a correction gave to a session's counted steps, kept in blocks."""

import io

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from epredict.store.tables import Record, recounted_blocks

# The columns of a step that a block replaces.
FIGURES = frozenset(
    ["e_value", "fold_e_values", "average", "capped_average", "error_rate", "log10_martingale"]
)
_BLOCK = 1024


def store_recounted(
    connection: sa.Connection, session: int, first_count: int, figures: NDArray[np.void]
) -> None:
    assert first_count % _BLOCK == 1, "the figures must begin where a block does"
    table = recounted_blocks
    connection.execute(
        table.delete().where(table.c.session == session, table.c.first_count >= first_count)
    )
    for start in range(0, len(figures), _BLOCK):
        np.save(file := io.BytesIO(), figures[start : start + _BLOCK], allow_pickle=False)
        block = {"session": session, "first_count": first_count + start, "figures": file.getvalue()}
        connection.execute(table.insert(), block)


def apply_recounted(connection: sa.Connection, session: int, steps: list[Record]) -> None:
    """To steps that have their `count`, in whichever of those columns they have."""
    by_block: dict[int, list[Record]] = {}
    for step in steps:
        if step["count"] is not None:
            by_block.setdefault((step["count"] - 1) // _BLOCK * _BLOCK + 1, []).append(step)
    table = recounted_blocks
    query = sa.select(table.c.first_count, table.c.figures).where(
        table.c.session == session, table.c.first_count.in_(by_block)
    )
    for first, content in connection.execute(query):
        figures = np.load(io.BytesIO(content))
        # Any steps that were counted since lie past its end.
        own = [step for step in by_block[first] if step["count"] - first < len(figures)]
        for name in FIGURES.intersection(steps[0]):
            values = figures[name][[step["count"] - first for step in own]]
            plain = values.tolist() if values.ndim == 1 else [row.tobytes() for row in values]
            for step, value in zip(own, plain, strict=True):
                step[name] = value

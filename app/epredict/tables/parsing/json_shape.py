"""Measuring JSON without parsing it, in a few megabytes whatever its size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.errors import InvalidInput, TooLarge

_STEPS = bytes.maketrans(b"[{]},", b"\x01\x01\xff\xff\x00")
_NOT_BRACKETS = bytes(set(range(256)) - set(b'[]{}"'))
_NOT_BRACKETS_OR_COMMAS = _NOT_BRACKETS.replace(b",", b"")
_SHORT = 4096
_BLOCK = 2**18
# Parsed, an empty list or object takes 25 times its bytes. No table has millions that are so short.
_MANY_CONTAINERS, _LEAST_BYTES_EACH = 2**22, 6


class JsonShape(NamedTuple):
    """Rows are the objects and lists two levels down, as in `{"rows": [{}, {}]}`.

    Values are counted by their commas, so the first of each list or object is left out.
    """

    rows: int
    containers: int
    values: int
    values_outside_rows: int
    values_in_largest_row: int


def check_nesting(data: bytes, max_depth: int) -> None:
    """Refuse what is nested too deeply or too densely to be parsed safely."""
    if len(data) < _SHORT and data.count(b"[") + data.count(b"{") <= max_depth:
        return
    blocks = _checked_steps(data, max_depth, _NOT_BRACKETS)
    containers = sum(int(np.count_nonzero(steps == 1)) for steps, _ in blocks)
    if containers > max(_MANY_CONTAINERS, len(data) // _LEAST_BYTES_EACH):
        raise TooLarge(
            "too_large",
            f"The JSON has {containers:,} lists and objects, with next to nothing in them. Leave "
            "out nested values, or send CSV.",
        )


def shape_of(data: bytes, max_depth: int) -> JsonShape:
    """It refuses what is nested too deeply."""
    rows = containers = values = inside = largest = before_row = 0
    for steps, depths in _checked_steps(data, max_depth, _NOT_BRACKETS_OR_COMMAS):
        opens, commas, is_in_row = steps == 1, steps == 0, depths >= 3
        rows += int(np.count_nonzero(opens & (depths == 3)))
        containers += int(np.count_nonzero(opens))
        values += int(np.count_nonzero(commas))
        in_rows = commas & is_in_row
        if len(gaps := np.flatnonzero(~is_in_row)):
            so_far = in_rows.cumsum(dtype=np.int32).take(gaps)
            whole_rows = int(np.diff(so_far).max(initial=0))
            largest = max(largest, inside + int(so_far[0]) - before_row, whole_rows)
            before_row = inside + int(so_far[-1])
        inside += int(np.count_nonzero(in_rows))
    return JsonShape(rows, containers, values, values - inside, max(largest, inside - before_row))


def _checked_steps(
    data: bytes, max_depth: int, ignored: bytes
) -> Iterator[tuple[NDArray[np.int8], NDArray[np.int32]]]:
    """In blocks, each mark (1 opens, -1 closes, 0 is a comma) and the depth after it."""
    depth = 0
    for marks in filter(None, _marks_outside_strings(data, ignored)):
        steps = np.frombuffer(marks, np.int8)
        depths = steps.cumsum(dtype=np.int32) + np.int32(depth)
        if depths.max() > max_depth:
            raise InvalidInput(
                "json_too_deep", f"The JSON is nested more than {max_depth} levels deep."
            )
        depth = depths[-1]
        yield steps, depths


def _marks_outside_strings(data: bytes, ignored: bytes) -> Iterator[bytes]:
    escape = quote = b""
    for start in range(0, len(data), _BLOCK):
        block = escape + data[start : start + _BLOCK]
        if b"\\" in block:
            block = block.replace(b"\\\\", b"").replace(b'\\"', b"")
        # An escape or a string that the block's end cuts goes on in the next block.
        escape = b"\\" * block.endswith(b"\\")
        marks = quote + block.translate(_STEPS, ignored)
        quotes = marks.count(b'"')
        quote = b'"' * (quotes % 2)
        if marks.count(b'""') * 2 == quotes:
            yield marks.translate(None, b'"')
        else:
            yield b"".join(marks.replace(b'""', b"").split(b'"')[::2])

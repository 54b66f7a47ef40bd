"""JSON from untrusted bytes."""

import codecs
import json
import math
from contextlib import suppress
from typing import Any

import numpy as np
import orjson

from epredict.errors import InvalidInput

_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
# Digits all become 0, and whatever can stand before a number a space.
_DIGITS = bytes.maketrans(b"123456789:,[-\t\r\n", b"000000000       ")
_LONG_WHOLE_NUMBER = b" " + b"0" * 19
_SHORT = 4096
_BLOCK = 2**20


def parse_json(data: bytes, max_depth: int, max_rows: float = math.inf) -> Any:
    """Parse JSON. NaN and infinities come through, so that a caller can say where they are.

    Rows are the objects and lists two levels down, as in `{"rows": [{}, {}]}`.
    """
    if (rows := check_depth(data, max_depth)) > max_rows:
        raise InvalidInput(
            "too_many_rows",
            f"The request has {rows:,} rows, which is over the limit. Send them in parts, or "
            "upload them as a dataset.",
        )
    return parse_shallow(data)


def parse_shallow(data: bytes, first_line: int = 1) -> Any:
    """Parse JSON whose depth is known to be safe."""
    # orjson rounds a whole number past 64 bits to a float, which would change an id.
    if _LONG_WHOLE_NUMBER not in data.translate(_DIGITS):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(data)
    return _parse_leniently(data.removeprefix(codecs.BOM_UTF8), first_line)


def check_depth(data: bytes, max_depth: int) -> int:
    """Returns how many objects and lists lie two levels down, or 0 for a handful."""
    if len(data) < _SHORT and data.count(b"[") + data.count(b"{") <= max_depth:
        return 0
    steps = np.frombuffer(_brackets(data), np.int8)
    depth = rows = 0
    for start in range(0, len(steps), _BLOCK):
        block = steps[start : start + _BLOCK]
        depths = block.cumsum() + depth
        if depths.max() > max_depth:
            raise InvalidInput(
                "json_too_deep", f"The JSON is nested more than {max_depth} levels deep."
            )
        depth, rows = depths[-1], rows + int(np.count_nonzero((depths == 3) & (block == 1)))
    return rows


def _brackets(data: bytes) -> bytes:
    """The brackets outside strings: 1 for each that opens, and -1 for each that closes."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(_STEPS, _NOT_STRUCTURE)
    if marks.count(b'""') * 2 == marks.count(b'"'):
        return marks.translate(None, b'"')
    return b"".join(marks.replace(b'""', b"").split(b'"')[::2])


def _parse_leniently(data: bytes, first_line: int) -> Any:
    try:
        value = json.loads(data.decode())
        json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        cause = f"{error.msg} (line {line}, column {error.colno})"
    except UnicodeError:
        cause = "it holds bytes that are not UTF-8, or half of a surrogate pair"
    except (ValueError, RecursionError):
        cause = "a number is too long, or the nesting too deep"
    else:
        return value
    raise InvalidInput("invalid_json", f"The JSON is not valid: {cause}.")

"""JSON from untrusted bytes."""

import codecs
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import orjson

from epredict.errors import InvalidInput
from epredict.tables.parsing.json_shape import JsonShape, check_nesting, shape_of

# Digits all become 0, and whatever can stand before a number a space.
_DIGITS = bytes.maketrans(b"123456789:,[-\t\r\n", b"000000000       ")
_LONG_WHOLE_NUMBER = b" " + b"0" * 19


def parse_json(
    data: bytes, max_depth: int, check: Callable[[JsonShape], None] | None = None
) -> Any:
    """Parse JSON. NaN and infinities come through, so that a caller can say where they are.

    `check` may refuse it by its shape, before any object is built.
    """
    if check:
        check(shape_of(data, max_depth))
    else:
        check_nesting(data, max_depth)
    return parse_shallow(data)


def parse_shallow(data: bytes, first_line: int = 1) -> Any:
    """Parse JSON whose depth is known to be safe."""
    # orjson rounds a whole number past 64 bits to a float, which would change an id.
    if _LONG_WHOLE_NUMBER not in data.translate(_DIGITS):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(data)
    return _parse_leniently(data.removeprefix(codecs.BOM_UTF8), first_line)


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

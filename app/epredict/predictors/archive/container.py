"""The file's form: a zip of a JSON document and of its arrays, sealed with a checksum.

`predictor.json` has `{"$array": TYPE, "shape": […]}` in each array's place, and `arrays.bin` has
their bytes in that order, little-endian. The zip's comment is the SHA-256 of all bytes before it.
"""

import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import IO, Any

import numpy as np

from epredict import workload
from epredict.errors import InvalidInput, TooLarge
from epredict.message_format import listed
from epredict.predictors.stored import FORMAT_VERSION
from epredict.tables import JsonShape, parse_json

_DOCUMENT, _ARRAYS = "predictor.json", "arrays.bin"
_ZIP_START, _CHECKSUM_LENGTH = b"PK\x03\x04", 64
_TYPES = ("bool", "int32", "uint32", "int64", "float32", "float64")
# Only these hold arrays. Elsewhere, a key may be a column's name.
_PARTS_WITH_ARRAYS = ("folds", "row_hashes", "entity_keys", "label_weights")
# Parsed, JSON takes many times its size.
_MAX_DOCUMENT_BYTES, _MAX_DEPTH = 64 * 2**20, 16
# A real document's values are names and figures, which pack far less tightly than this.
_VALUES_IN_ANY_FILE, _VALUES_A_BYTE = 2**20, 2
# For weighing: bytes are only copied, while each of the document's values is built and checked.
_BYTES_A_WEIGHT, _WEIGHT_OF_A_VALUE = 64, 4
_ZIP_FAILURES = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def pack(document: dict[str, Any]) -> bytes:
    """The same document always gives the same bytes."""
    arrays, output = list[bytes](), io.BytesIO()
    described = document | {
        name: _take_arrays(document[name], arrays) for name in _parts_with_arrays(document)
    }
    with zipfile.ZipFile(output, "w") as archive:
        members = {_DOCUMENT: json.dumps(described).encode(), _ARRAYS: b"".join(arrays)}
        for name, content in members.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
        archive.comment = bytes(_CHECKSUM_LENGTH)
    return sealed(output.getvalue())


def sealed(content: bytes) -> bytes:
    body = content[:-_CHECKSUM_LENGTH]
    return body + hashlib.sha256(body).hexdigest().encode()


def is_predictor_file(path: Path) -> bool:
    """By its first bytes, so that a damaged one is still told from a table."""
    with path.open("rb") as file:
        return _starts_as_ours(file.read(64))


def unpack(path: Path, max_bytes: int, fields: Collection[str]) -> dict[str, Any]:
    """Raises `ValueError` and its like for other `fields`, or arrays that are not as it says."""
    _check_size(path.stat().st_size, max_bytes, "The predictor file")
    workload.claim(path.stat().st_size // _BYTES_A_WEIGHT)
    content = path.read_bytes()
    if not _starts_as_ours(content):
        raise InvalidInput(
            "not_a_predictor_file",
            "This is not a predictor file. Get one from `epredict fit`, or from "
            "GET /v1/predictors/{id}/file.",
        )
    is_intact, document, arrays = sealed(content) == content, dict[str, Any](), io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            document = _document(archive, min(max_bytes, _MAX_DOCUMENT_BYTES), len(content))
            if is_intact:
                arrays = io.BytesIO(_member(archive, _ARRAYS, max_bytes))
    except TooLarge:
        if is_intact:
            raise
    except _ZIP_FAILURES:
        is_intact = False
    # Before the checksum, which a later format may work out another way.
    if document.get("format", 0) > FORMAT_VERSION:
        raise InvalidInput(
            "newer_format",
            f"The predictor file has the format {document['format']}, and this version of epredict "
            f"reads up to {FORMAT_VERSION}. Upgrade epredict.",
        )
    if not is_intact:
        raise InvalidInput(
            "damaged_predictor_file",
            "The predictor file is cut short or was altered. Copy or export it again.",
        )
    if unknown := [name for name in document if name not in fields]:
        raise ValueError(f"it has unknown fields: {listed(unknown)}")
    parts = {name: _put_arrays(document[name], arrays) for name in _parts_with_arrays(document)}
    if arrays.read(1):
        raise ValueError("there are more arrays than it describes")
    return document | parts


def _parts_with_arrays(document: dict[str, Any]) -> list[str]:
    return [name for name in _PARTS_WITH_ARRAYS if name in document]


def _starts_as_ours(content: bytes) -> bool:
    # In a zip, the first member's name begins at byte 30.
    return content.startswith(_ZIP_START) and content[30:].startswith(_DOCUMENT.encode())


def _document(archive: zipfile.ZipFile, limit: int, file_size: int) -> dict[str, Any]:
    def check(shape: JsonShape) -> None:
        count = shape.values + shape.containers
        if count > _VALUES_IN_ANY_FILE + _VALUES_A_BYTE * file_size:
            raise TooLarge(
                "too_large",
                f"The predictor file's {_DOCUMENT} has {count:,} values, far more than epredict "
                f"writes in a file of {file_size:,} bytes. Export it again.",
            )
        workload.claim(_WEIGHT_OF_A_VALUE * count)

    document = parse_json(_member(archive, _DOCUMENT, limit), _MAX_DEPTH, check)
    if not isinstance(document, dict) or not isinstance(document["format"], int):
        raise ValueError("it names no format")
    return document


def _check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise TooLarge("too_large", f"{what} has {size:,} bytes, and the limit is {limit:,}.")


def _member(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    member = archive.getinfo(name)
    _check_size(member.file_size, limit, f"Unpacked, the predictor file's {name}")
    # Other methods unpack without a bound, whatever size is claimed.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    workload.claim(member.file_size // _BYTES_A_WEIGHT)
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _take_arrays(value: Any, arrays: list[bytes]) -> Any:
    if isinstance(value, np.ndarray):
        arrays.append(value.astype(value.dtype.newbyteorder("<"), copy=False).tobytes())
        return {"$array": value.dtype.name, "shape": value.shape}
    if isinstance(value, dict):
        return {key: _take_arrays(item, arrays) for key, item in value.items()}
    return [_take_arrays(item, arrays) for item in value] if isinstance(value, list) else value


def _put_arrays(value: Any, arrays: IO[bytes]) -> Any:
    if isinstance(value, list):
        return [_put_arrays(item, arrays) for item in value]
    if not isinstance(value, dict):
        return value
    if "$array" not in value:
        return {key: _put_arrays(item, arrays) for key, item in value.items()}
    name, shape = value["$array"], value["shape"]
    if name not in _TYPES or len(shape) > 3 or not all(type(n) is int and n >= 0 for n in shape):
        raise ValueError("an array has an unknown type or shape")
    # Through bytes, since a bool that is neither 0 nor 1 would count for more in a kernel.
    stored = np.dtype("u1" if name == "bool" else name).newbyteorder("<")
    content = arrays.read(math.prod(shape) * stored.itemsize)
    return np.frombuffer(content, stored).reshape(shape).astype(name)

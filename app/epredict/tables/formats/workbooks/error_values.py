"""The error cells of an xlsx, such as #DIV/0! and #SPILL!."""

import io
import re
import zipfile
from collections import Counter

_FORMULA = rb"<(?:\w+:)?f\b[^<>]*+(?:(?<=/)>|>[^<]*+</[^<>]*+>)"
_ERROR_CELL = re.compile(
    rb"""(\st=["']e["'][^<>]*+(?<!/)>\s*+(?:%b\s*+)?<(?:\w+:)?v(?:\s[^<>]*+)?>)([^<]++)"""
    % _FORMULA
)
_OLD_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}


def error_values(xml: bytes) -> Counter[str]:
    cells = _ERROR_CELL.findall(xml) if b't="e"' in xml or b"t='e'" in xml else []
    return Counter(error.decode(errors="replace") for _, error in cells)


def with_old_errors(data: bytes, parts: dict[str, bytes]) -> bytes:
    """The reader of values gives up at an error that Excel 2007 lacked, so such become #N/A."""
    newer = {name for name, xml in parts.items() if error_values(xml).keys() - _OLD_ERRORS}
    if not newer:
        return data
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, _ERROR_CELL.sub(rb"\1#N/A", xml) if name in newer else xml)
    return packed.getvalue()

"""From bytes in any ordinary encoding to UTF-8."""

import codecs
import re

from epredict.errors import InvalidInput, Notice
from epredict.message_format import quoted
from epredict.tables.formats.code_pages import guess_code_page, unusual_lines
from epredict.tables.formats.grid import unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_HEAD = 8192
_BLOCK = 2**20


def to_utf8(data: bytes, given: str | None) -> tuple[bytes, str, list[Notice]]:
    """The text without a byte-order mark, the name of its encoding, and a warning if guessed."""
    encoding = checked_encoding(given) if given else _evident_encoding(data)
    warnings: list[Notice] = []
    if encoding is None and _first_bad_byte(data) is not None:
        _refuse_binary(data)
        encoding = "utf-8" if _is_mostly_utf8(data) else guess_code_page(data)
        warnings.append(_guess_warning(data, encoding))
    text = _transcoded(data, encoding) if encoding else data
    _refuse_binary(text)
    while text.startswith(codecs.BOM_UTF8):
        text = text.removeprefix(codecs.BOM_UTF8)
    # DOS ended files with Ctrl-Z, and some exports are padded with zeros.
    return text.rstrip(b"\x1a\x00"), encoding or "utf-8", warnings


def checked_encoding(name: str) -> str:
    try:
        "a".encode(name)
        if (encoding := codecs.lookup(name).name) not in _NOT_FOR_FILES:
            return encoding
    except (LookupError, ValueError):
        pass
    raise InvalidInput(
        "invalid_option",
        f"There is no encoding {quoted(name)}. Use a name such as utf-8, cp1252 or shift_jis.",
    )


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every digit, separator and line end.
    head = data[:_HEAD]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 20, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_bad_byte(data: bytes) -> int | None:
    """Checks UTF-8 by the block, since the decoded whole could take four times the memory."""
    position = len(data) if data.isascii() else 0
    while position < len(data):
        block = data[position : position + _BLOCK]
        try:
            position += codecs.utf_8_decode(block, "strict", position + _BLOCK >= len(data))[1]
        except UnicodeDecodeError as error:
            return position + error.start
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """A code page would garble all the rest of a UTF-8 file that has a few bad bytes."""
    text = b"".join(unusual_lines(data)).decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return sum(not character.isascii() for character in text) - bad > 3 * bad


def _transcoded(data: bytes, encoding: str) -> bytes:
    if encoding == "utf-8" and _first_bad_byte(data) is None:
        return data
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InvalidInput(
            "wrong_encoding",
            f"Line {line} is not valid {encoding}. Correct it, or name the file's encoding "
            "with the `encoding` parameter.",
        ) from error


def _refuse_binary(data: bytes) -> None:
    head = data[:_HEAD].rstrip(b"\x00")
    if len(_CONTROLS.findall(head)) > len(head) / 50:
        raise unreadable("is not text, nor in a known format")


def _guess_warning(data: bytes, encoding: str) -> Notice:
    line = unusual_lines(data)[0].decode(encoding, "replace")
    word = re.search(r"\w*[^\x00-\x7f][\w ]*", line)
    return Notice(
        code="encoding_guessed",
        detail=f"The file is not UTF-8, and is read as {encoding}, which gives "
        f"{quoted(word[0] if word else line)}. If that looks wrong, upload the file with the "
        "`encoding` parameter.",
    )

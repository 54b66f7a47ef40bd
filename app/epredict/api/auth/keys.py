"""The API keys: those in the settings, and those in a file that may change while it runs."""

import hashlib
import hmac
import logging
import time
from operator import attrgetter
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from pydantic import SecretStr

from epredict.errors import InvalidInput
from epredict.settings import Settings

_log = logging.getLogger(__name__)

_RELOAD_SECONDS = 1.0

KeyKind = Literal["full", "predict", "review"]
_KINDS: dict[str, KeyKind] = {kind: kind for kind in get_args(KeyKind)}


class Caller(NamedTuple):
    """`digest` tells one key from another, and is empty where no key is needed."""

    digest: bytes
    # None on a public route, where no key is looked at.
    kind: KeyKind | None

    @property
    def may_read(self) -> bool:
        return self.kind == "full"


class Keys:
    def __init__(self, settings: Settings) -> None:
        given: dict[KeyKind, list[SecretStr]] = {
            "full": settings.api_keys,
            "predict": settings.predict_keys,
            "review": settings.review_keys,
        }
        self._fixed = [
            _caller(key.get_secret_value(), kind) for kind, keys in given.items() for key in keys
        ]
        self._file, self._read_at, self._fault = settings.keys_file, time.monotonic(), ""
        self._callers = self._fixed + (_read_file(self._file) if self._file else [])

    def find(self, key: bytes) -> Caller | None:
        """Compares with every key, so that the time taken tells nothing."""
        if self._file and time.monotonic() - self._read_at > _RELOAD_SECONDS:
            self._reload(self._file)
        given = hashlib.sha256(key).digest()
        found = [caller for caller in self._callers if hmac.compare_digest(given, caller.digest)]
        # A full key stays one, whatever else it is listed as.
        return max(found, key=attrgetter("may_read"), default=None)

    def _reload(self, file: Path) -> None:
        self._read_at = time.monotonic()
        try:
            self._callers, self._fault = self._fixed + _read_file(file), ""
        except InvalidInput as error:
            if error.detail != self._fault:
                _log.error("%s The keys from before stay in force.", error.detail)
            self._fault = error.detail


def _caller(key: str, kind: KeyKind) -> Caller:
    return Caller(hashlib.sha256(key.encode()).digest(), kind)


def _read_file(file: Path) -> list[Caller]:
    try:
        lines = [line.split() for line in file.read_text("utf-8-sig", "replace").splitlines()]
    except OSError as error:
        detail = f"EPREDICT_KEYS_FILE cannot be read ({error.strerror})."
        raise InvalidInput("invalid_setting", detail) from None
    entries = {n: words for n, words in enumerate(lines, 1) if words and words[0][0] != "#"}
    for number, words in entries.items():
        if len(words) != 2 or words[0] not in _KINDS:
            forms = " or ".join(f"'{kind} KEY'" for kind in _KINDS)
            detail = f"Line {number} of EPREDICT_KEYS_FILE must be {forms}."
            raise InvalidInput("invalid_setting", detail)
    return [_caller(key, _KINDS[kind]) for kind, key in entries.values()]

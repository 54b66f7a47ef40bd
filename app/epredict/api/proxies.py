"""Seeing a request as its client made it, when a proxy stands between."""

import ipaddress
import re

from starlette.types import Scope

from epredict.settings import PATH_PREFIX, Settings

_PREFIX = re.compile(PATH_PREFIX)


class Proxies:
    def __init__(self, settings: Settings) -> None:
        self._trusted, self._prefix = settings.trusted_proxies, settings.path_prefix.rstrip("/")

    def apply(self, scope: Scope, headers: dict[bytes, bytes]) -> str:
        """Mend the scope and the headers. Returns the path without any prefix."""
        path, prefix = str(scope["path"]), self._prefix
        if self._trusted and self._is_trusted(scope):
            if host := _forwarded(headers, b"host"):
                headers[b"host"] = host.encode("latin-1")
                scope["headers"] = [
                    *(h for h in scope["headers"] if h[0] != b"host"),
                    (b"host", headers[b"host"]),
                ]
            if (scheme := _forwarded(headers, b"proto")) in ("http", "https"):
                scope["scheme"] = scheme
            if (given := _forwarded(headers, b"prefix")) and _PREFIX.fullmatch(given):
                prefix = given.rstrip("/")
        if prefix:
            # Some proxies take the prefix off, and some leave it on.
            path = path[len(prefix) :] if f"{path}/".startswith(f"{prefix}/") else path
            scope["root_path"], scope["path"] = prefix, prefix + path
        return path

    def _is_trusted(self, scope: Scope) -> bool:
        address = ipaddress.ip_address(scope["client"][0])
        address = getattr(address, "ipv4_mapped", None) or address
        return any(address in network for network in self._trusted)


def _forwarded(headers: dict[bytes, bytes], what: bytes) -> str:
    """The last of several values is the nearest proxy's. A client may have written the others."""
    return headers.get(b"x-forwarded-" + what, b"").rpartition(b",")[2].strip().decode("latin-1")

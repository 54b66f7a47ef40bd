"""Who may call what: API keys, or without them a guard against other people's web pages."""

import hashlib
import ipaddress
import re
from collections.abc import Mapping

from starlette.requests import Request

from epredict.api.auth.keys import Caller, KeyKind, Keys
from epredict.api.limits.rate_limit import RateLimit
from epredict.api.route_table import Declaration
from epredict.errors import Forbidden, Unauthorized
from epredict.service.sessions.finding import Writer
from epredict.settings import Settings

_ANYONE, _STRANGER = Caller(b"", "full"), Caller(b"", None)
_REFUSALS: dict[KeyKind | None, str] = {
    "predict": "This key may only predict and write to sessions.",
    "review": "This key may only read a session's queue, claim steps, and label or correct them.",
}
_HOST = re.compile(r"(\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(:\d+)?")


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host == "localhost" if address is None else address.is_loopback


def caller_of(request: Request) -> Caller:
    caller: Caller = request.scope["caller"]
    return caller


def writer_of(request: Request) -> Writer:
    caller = caller_of(request)
    # Hashed again, so that the database holds nothing that a key is compared with.
    return Writer(hashlib.sha256(b"owner " + caller.digest).hexdigest(), caller.kind != "predict")


def check_source(request: Request, dataset_id: str | None) -> None:
    """Replies quote a dataset's values and give away its labels, so naming one is reading it."""
    if dataset_id is not None and not caller_of(request).may_read:
        raise Forbidden("forbidden", "This key may not read datasets. Send `rows` instead.")


class Access:
    def __init__(self, settings: Settings) -> None:
        self._keys = Keys(settings) if settings.has_keys else None
        self._exposed = settings.allow_no_key
        self._allowed_hosts = {host.lower() for host in settings.allowed_hosts}
        self._last_good_host: bytes | None = None
        self._rate_limit = RateLimit(settings.rate_limit) if settings.rate_limit else None

    def check(self, route: Declaration, headers: Mapping[bytes, bytes]) -> Caller:
        """Refuse the request, or say who makes it."""
        caller = self._identify(route, headers)
        if self._rate_limit and not route.public:
            self._rate_limit.count(caller.digest)
        return caller

    def _identify(self, route: Declaration, headers: Mapping[bytes, bytes]) -> Caller:
        if self._keys is None:
            self._check_site(headers.get(b"host", b""), headers.get(b"origin"))
            return _ANYONE
        if route.public:
            return _STRANGER
        scheme, _, key = headers.get(b"authorization", b"").partition(b" ")
        if (caller := self._keys.find(key.strip() if scheme.lower() == b"bearer" else b"")) is None:
            raise Unauthorized(
                "unauthorized", "Send a valid API key as 'Authorization: Bearer KEY'."
            )
        if not caller.may_read and caller.kind not in route.keys:
            raise Forbidden("forbidden", _REFUSALS[caller.kind])
        return caller

    def _check_site(self, host: bytes, origin: bytes | None) -> None:
        """A hostile page shows in Origin, or in Host if it has pointed its own name at us."""
        if host != self._last_good_host:
            if not self._is_ours(host):
                raise Forbidden(
                    "foreign_host",
                    "Without API keys the service answers only to localhost. Set "
                    "EPREDICT_API_KEYS, or add this host's name to EPREDICT_ALLOWED_HOSTS.",
                )
            self._last_good_host = host
        if origin is not None and origin.partition(b"://")[2].lower() != host.lower():
            raise Forbidden(
                "foreign_origin",
                "Without API keys the service refuses requests from other web pages.",
            )

    def _is_ours(self, host: bytes) -> bool:
        if not (match := _HOST.fullmatch(host.decode("latin-1").lower())):
            return False
        name = match["v6"] or match["name"]
        # A bare address cannot be re-pointed, so it is safe wherever the service was bound.
        is_address = self._exposed and _address(name) is not None
        return is_loopback(name) or name in self._allowed_hosts or is_address


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None

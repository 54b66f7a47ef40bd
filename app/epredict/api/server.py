"""Running the service: the web server, with a fit worker beside it."""

import logging
import os
import signal
import socket
import sys
import tempfile
from contextlib import ExitStack, closing

import uvicorn

from epredict.api.auth.access import Access, is_loopback
from epredict.errors import InvalidInput
from epredict.service.background import set_up_process
from epredict.service.jobs.supervisor import embedded_worker
from epredict.settings import Settings

_log = logging.getLogger(__name__)


def serve() -> None:
    """Settings come from the environment, which uvicorn's worker processes inherit."""
    settings = Settings()
    _check_address(settings)
    # Refuses a bad file of keys or a bad rate in one line, before any process starts.
    Access(settings)
    set_up_process()
    # Uvicorn raises the signal again once it has drained; this lets the clean-up below run.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
    with ExitStack() as stack:
        # The worker starts first, so that its imports overlap with the server's.
        if settings.fit_worker:
            stack.enter_context(embedded_worker(settings))
        _check_storage(settings)
        if settings.workers > 1:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="epredict-metrics-"))
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        _log.info("Serving on http://%s:%d (the console; /docs has the API).", host, settings.port)
        uvicorn.run(
            "epredict.api.app:create_app",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            timeout_graceful_shutdown=settings.drain_seconds,
            timeout_keep_alive=75,
            timeout_worker_healthcheck=60,
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            ws="none",
        )


def _check_address(settings: Settings) -> None:
    host, port = settings.host, settings.port
    if not (settings.has_keys or settings.allow_no_key or is_loopback(host)):
        raise InvalidInput(
            "no_key",
            f"Binding {host} would let anyone in. Set EPREDICT_API_KEYS, or pass --allow-no-key.",
        )
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such host"
        detail = f"Cannot listen on {host}:{port} ({cause}). Set --port or EPREDICT_PORT."
        raise InvalidInput("cannot_listen", detail) from None


def _check_storage(settings: Settings) -> None:
    """Migrate, or refuse in one line, before any server process meets the storage."""
    from epredict.store.storage import Storage

    with closing(Storage.open(settings)):
        pass

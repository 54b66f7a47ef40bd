"""Sending sessions' events to the operator's webhook, as Standard Webhooks specifies.

An event is queued in the transaction that causes it, so no crash can lose one. Every server process
sends from that queue in a thread of its own, so events go out with no fit worker running, and no
request waits for the receiver.
"""

import logging
import threading
import urllib.request
from datetime import UTC, datetime
from http.client import HTTPException
from urllib.error import HTTPError

import orjson
import sqlalchemy as sa
from standardwebhooks import Webhook

from epredict.service.background import repeat
from epredict.settings import Settings
from epredict.store import events
from epredict.store.database import Database
from epredict.store.tables import Record

_log = logging.getLogger(__name__)

_POLL_SECONDS, _SILENCE_SECONDS, _LOAN_SECONDS, _LONGEST_WAIT = 0.25, 10, 15, 600


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_: object, **__: object) -> None:
        """Following one would turn the POST into a GET, whose success says nothing."""


class Webhooks:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._url, self._secret = (
            database,
            settings.webhook_url,
            settings.webhook_secret,
        )

    def record(self, connection: sa.Connection, session: Record, added: list[Record]) -> None:
        """Store a session's new events, and queue them if there is a webhook."""
        if not added:
            return
        added = [{"id": f"{session['id']}_{event['number']}"} | event for event in added]
        events.add_events(connection, session, added)
        if self._url:
            whose = {"session_id": session["id"], "session_name": session["name"]}
            whose["predictor_id"] = session["predictor_id"]
            bodies = {
                own["id"]: orjson.dumps(
                    {"type": own["type"], "timestamp": own["time"], "data": own | whose}
                )
                for own in added
            }
            events.add_deliveries(connection, bodies)

    def start(self, stop: threading.Event) -> None:
        if self._url:
            repeat(lambda: self._send_all_due(stop), _POLL_SECONDS, stop)

    def _send_all_due(self, stop: threading.Event) -> None:
        while not stop.is_set() and (own := events.take_delivery(self._database, _LOAN_SECONDS)):
            wait = None
            if fault := self._send(own["id"], bytes(own["body"])):
                wait = min(2 ** min(own["attempts"] - 1, 20), _LONGEST_WAIT)
                _log.warning(
                    "The webhook did not take %s (%s). Retrying in %d s.", own["id"], fault, wait
                )
            events.end_delivery(self._database, own, wait)

    def _send(self, id: str, body: bytes) -> str | None:
        """Returns what went wrong, without the URL, which may hold a secret."""
        assert self._url and self._secret
        sent_at = datetime.now(UTC)
        headers = {
            "Content-Type": "application/json",
            "User-Agent": "epredict",
            "webhook-id": id,
            "webhook-timestamp": str(int(sent_at.timestamp())),
            "webhook-signature": Webhook(self._secret.get_secret_value()).sign(id, sent_at, body),
        }
        request = urllib.request.Request(self._url.get_secret_value(), body, headers)
        try:
            urllib.request.build_opener(_NoRedirects).open(
                request, timeout=_SILENCE_SECONDS
            ).close()
        except HTTPError as error:
            error.close()
            return f"status {error.code}"
        except (OSError, HTTPException, ValueError) as error:
            return type(getattr(error, "reason", error)).__name__
        return None

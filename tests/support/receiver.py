"""A webhook receiver on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook

SECRET = "whsec_" + "dGhpcyBpcyBvbmx5IGZvciB0aGUgdGVzdHMh"


class Receiver:
    """It checks each signature, and answers with `status`, but not before `may_answer` is set."""

    def __init__(self):
        self.status, self.may_answer, self.calls = 200, threading.Event(), []
        self.may_answer.set()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body, status = self.rfile.read(int(self.headers["content-length"])), receiver.status
                content = Webhook(SECRET).verify(body, dict(self.headers))
                receiver.calls.append((self.headers["webhook-id"], status, content))
                receiver.may_answer.wait(120)
                self.send_response(status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()

            def do_GET(self):
                self.send_response(200)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        # A sender that was killed leaves a broken connection, which is no news.
        self._server.handle_error = lambda *_: None
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{self._server.server_port}/hook"
        self.settings = {"webhook_url": url, "webhook_secret": SECRET}

    @property
    def taken(self):
        """The events that it accepted, by id. One id never stands for two."""
        taken = {}
        for id, status, content in list(self.calls):
            assert status != 200 or taken.setdefault(id, content["data"]) == content["data"]
        return taken

    def close(self):
        self.may_answer.set()
        self._server.shutdown()
        self._server.server_close()

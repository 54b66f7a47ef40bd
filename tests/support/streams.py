"""Checking a session that many writers fed at once."""

from concurrent.futures import ThreadPoolExecutor

import httpx

from tests.support.replies import figures


def write_at_once(servers, path, rows):
    """Two rows a request, each on a new connection so that they spread over processes."""

    def send(start):
        url = servers[start // 2 % len(servers)].url + path + "/observations"
        reply = httpx.post(
            url, json={"rows": rows[start : start + 2]}, timeout=200, trust_env=False
        )
        return reply.raise_for_status().json()["steps"]

    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(send, range(0, len(rows), 2)))
    assert all(second["step"] == first["step"] + 1 for first, second in replies)
    return sorted((step for steps in replies for step in steps), key=lambda step: step["step"])


def replayed_serially(server, path):
    """The steps and figures of a new session that is fed the same rows in one request."""
    session = server.get(path)
    twin = server.session(
        {"id": session["predictor_id"]}, set_rule=session["set_rule"], seed=session["seed"]
    )
    pages = range(0, session["count"], 10_000)
    kept = [
        step
        for at in pages
        for step in server.get(path + "/steps", offset=at, limit=10_000)["items"]
    ]
    reply = server.post(twin + "/observations", rows=[step["row"] for step in kept])
    return reply["steps"], figures(reply["session"])

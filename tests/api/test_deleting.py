"""A session is hidden at once, and removed in pieces."""

from contextlib import closing

import pytest
import sqlalchemy as sa

from epredict.store import deleting, records
from epredict.store.database import Database
from epredict.store.tables import metadata, sessions
from tests.support import data
from tests.support.replies import metric, refusal


@pytest.fixture
def database(server):
    with closing(Database(f"sqlite:///{server.data_dir}/epredict.db")) as opened:
        yield opened


@pytest.fixture
def filled(server, database):
    """A predictor, its session's path, and that session's record."""
    predictor = server.fit(data.make_rows(300), **data.QUICK)
    path = server.session(predictor, name="doomed", policy={"false_discovery_rate": 0.3})
    body, key = {"rows": data.make_rows(600, 1)}, {"Idempotency-Key": "first"}
    server.client.post(path + "/observations", json=body, headers=key).raise_for_status()
    with database.read() as connection:
        return predictor, path, records.get(connection, sessions, path.rpartition("/")[2])


def rows_of(database, session):
    with database.read() as connection:
        return sum(
            records.count(connection, table, table.c[name] == session["position"])
            for table in metadata.tables.values()
            if (name := "position" if table is sessions else "session") in table.c
        )


def test_deleting_leaves_nothing_and_spares_other_sessions(server, database, filled):
    predictor, path, session = filled
    server.post((other := server.session(predictor)) + "/steps", rows=data.make_rows(9, 2))
    assert rows_of(database, session) > 600
    assert server.client.delete(path).status_code == 204
    assert rows_of(database, session) == 0 and server.get(other + "/steps")["total"] == 9


def test_a_deletion_that_a_crash_cut_short_shows_nowhere_and_blocks_nothing(
    server, database, filled
):
    (predictor, path, session), count = filled, metric(server, "epredict_sessions ")
    with database.write() as connection:
        deleting.hide_session(connection, session)
    for own in (path, "/v1/sessions/doomed", f"/v1/sessions/deleted {session['id']}"):
        refusal(server.client.get(own), 404)
    refusal(server.client.post(path + "/steps", json={"rows": data.make_rows(1)}), 404)
    assert server.get("/v1/sessions", predictor_id=predictor["id"]) == {"items": [], "total": 0}
    assert metric(server, "epredict_sessions ") == count - 1
    assert server.client.delete(f"/v1/predictors/{predictor['id']}").status_code == 204
    assert rows_of(database, session) == 0


def test_a_hidden_session_does_not_answer_for_the_next_of_its_name(server, database, filled):
    predictor, _, session = filled
    body, key = {"rows": data.make_rows(1)}, {"Idempotency-Key": "case 1"}

    def send():
        return server.client.post("/v1/sessions/doomed/steps", json=body, headers=key)

    send().raise_for_status()
    with database.write() as connection:
        deleting.hide_session(connection, session)
    newer = server.session(predictor, name="doomed")
    # The server's own tidying may have come first.
    if (reply := send()).status_code != 200:
        refusal(reply, 503, "key_being_deleted")
        deleting.purge_hidden_sessions(database)
        reply = send()
    assert reply.json()["steps"][0]["step"] == server.get(newer)["pending"] == 1


def test_no_transaction_takes_more_than_a_piece(database, filled, monkeypatch):
    monkeypatch.setattr(deleting, "_MOST_ROWS", 100)
    (_, _, session), left = filled, []
    with database.write() as connection:
        deleting.hide_session(connection, session)
    sa.event.listen(database._engine, "commit", lambda _: left.append(rows_of(database, session)))
    deleting.purge_hidden_sessions(database)
    assert max(before - after for before, after in zip(left, [*left[1:], 0], strict=True)) <= 100
    assert left[0] > 600

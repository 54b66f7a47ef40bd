"""Sessions that need every score, past the length at which those are kept in blocks."""

from contextlib import closing

import sqlalchemy as sa

from epredict.predictors.sessions.replaying import BLOCK_STEPS
from epredict.store.database import Database
from epredict.store.tables import score_blocks
from tests.support.data import probability_rows
from tests.support.replies import figures

KINDS = [
    ({}, "conformal"),
    ({"group_by": ["sex", "label"]}, "conformal"),
    ({"groups": [{"name": "heavy", "weight_column": "weight"}]}, "bb"),
]


def test_erasing_and_replaying_change_no_answer(start_server, database, tmp_path):
    """One process sees every write. The other has gaps to catch up on, and erased steps."""
    first, second = (start_server(tmp_path / "data", **database) for _ in range(2))
    rows = probability_rows(BLOCK_STEPS + 60, seed=1)
    rows[BLOCK_STEPS + 5]["sex"] = "new"
    url = database.get("database_url", f"sqlite:///{tmp_path}/data/epredict.db")

    def feed(server, start, stop):
        ours = server.post(path + "/observations", rows=rows[start:stop])
        theirs = first.post(twin + "/observations", rows=rows[start:stop])
        assert ours["steps"] == theirs["steps"]
        assert figures(ours["session"]) == figures(theirs["session"])

    def erase(*steps):
        assert all(first.client.delete(f"{path}/steps/{step}").is_success for step in steps)

    for spec, rule in KINDS:
        predictor = first.fit(probability_rows(200), learner="probabilities", **spec)
        path, twin = (first.session(predictor, set_rule=rule, epsilon=0.3, seed=1) for _ in "ab")
        # Fuzzy groups cost more with every row, so that session stays short.
        end = 30 if "groups" in spec else BLOCK_STEPS + 20
        feed(second, 0, 10)
        erase(3)
        feed(first, 10, end)
        erase(12, end - 14, end)
        feed(second, end, end + 10)
        with closing(Database(url)) as stored, stored.write() as connection:
            blocks = connection.scalars(sa.select(score_blocks.c.last_count)).all()
            # The first release kept no blocks.
            connection.execute(score_blocks.delete())
        assert blocks == ([] if "groups" in spec else [BLOCK_STEPS] * 2)
        second.stop()
        feed(second.start().wait_until_ready(), end + 10, end + 20)
        feed(first, end + 20, end + 30)
        first.client.delete(path), first.client.delete(twin)

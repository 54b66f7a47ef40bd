"""Events reach the operator's receiver, whatever it or the service goes through."""

from contextlib import closing

import pytest
from pydantic import ValidationError

from epredict.settings import Settings
from tests.support import data
from tests.support.receiver import SECRET, Receiver
from tests.support.replies import metric
from tests.support.server import eventually

POLICY = {"false_discovery_rate": 0.2, "audit_rate": 1}
WRONG = [row | {"label": "none of these"} for row in data.probability_rows(40, 1)]


@pytest.fixture
def receiver():
    with closing(Receiver()) as own:
        yield own


@pytest.fixture
def service(server, start_server, receiver):
    """With no fit worker, since events need none."""
    model = server.fit(data.probability_rows(600, sharpness=0.2), learner="probabilities")
    own = start_server(ready="/healthz", fit_worker=False, **receiver.settings)
    file = server.client.get(f"/v1/predictors/{model['id']}/file").content
    own.client.post("/v1/predictors/import?name=m", content=file).raise_for_status()
    return own


@pytest.mark.parametrize("refusal", [500, 404, 302])
def test_each_event_is_signed_and_sent_until_it_is_taken(service, receiver, refusal):
    receiver.status = refusal
    path = service.session({"id": "m"}, policy=POLICY, name="desk")
    session = service.post(path + "/observations", rows=WRONG)["session"]
    events = service.get(path + "/events")["items"]
    assert {"opened", "paused", "drift_alarm"} <= {event["type"] for event in events}
    assert metric(service, "epredict_sessions_closed") == 1
    eventually(lambda: len(receiver.calls) > len(events))
    assert metric(service, "epredict_webhooks_waiting") == len(events)
    service.client.delete(path)
    receiver.status = 200
    eventually(lambda: metric(service, "epredict_webhooks_waiting") == 0)
    whose = {
        "session_id": session["id"],
        "session_name": "desk",
        "predictor_id": session["predictor_id"],
    }
    assert receiver.taken == {event["id"]: event | whose for event in events}
    assert "/hook" not in service.log


def test_a_receiver_that_hangs_delays_no_request_and_a_crash_loses_no_event(service, receiver):
    receiver.may_answer.clear()
    receiver.status = 500
    path = service.session({"id": "m"}, policy=POLICY)
    eventually(lambda: receiver.calls)
    service.post(path + "/observations", rows=WRONG)
    events = service.get(path + "/events")["items"]
    service.kill()
    receiver.status = 200
    receiver.may_answer.set()
    service.start()
    eventually(lambda: receiver.taken.keys() == {event["id"] for event in events})


@pytest.mark.parametrize(
    "settings",
    [
        {"webhook_url": "http://127.0.0.1/hook"},
        {"webhook_url": "http://127.0.0.1/hook", "webhook_secret": "too short"},
        {"webhook_url": "file:///hook", "webhook_secret": SECRET},
    ],
)
def test_a_webhook_that_could_not_work_stops_the_start(settings):
    with pytest.raises(ValidationError, match="webhook_"):
        Settings(**settings)

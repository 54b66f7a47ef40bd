"""One key's requests leave threads, weight and rate for the others."""

import asyncio
import threading
from types import SimpleNamespace

import httpx
import pytest
from fastapi import APIRouter, FastAPI, Request

from epredict.api.bodies import JsonRoute
from epredict.api.gateway import Gateway
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.limits.rate_limit import RateLimit
from epredict.api.limits.turns import AT_ONCE, allow_threads_for_many_keys, run_briefly
from epredict.errors import Busy
from epredict.settings import Settings
from epredict.workload import Ledger

SETTINGS = Settings(api_keys="greedy,other", access_log=False)


@pytest.mark.parametrize("kind", ["plain", "async"])
def test_requests_that_hold_threads_keep_no_other_key_or_route_waiting(kind):
    release, running = threading.Event(), []
    router, api = APIRouter(route_class=JsonRoute), FastAPI()

    def work(hold: bool = False):
        if hold:
            running.append(1)
            release.wait()

    async def in_a_thread(request: Request, hold: bool = False):
        await run_while_wanted(request, lambda: work(hold))

    for number in range(7):
        router.get(f"/{number}", name=f"r{number}")(work if kind == "plain" else in_a_thread)
    api.include_router(router)
    gateway = Gateway(api, SETTINGS, SimpleNamespace(answer=None))

    async def app(scope, receive, send):
        await gateway(scope | {"state": {"service": None}}, receive, send)

    async def crowd():
        allow_threads_for_many_keys()
        client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")

        def get(path, key):
            return client.get(path, headers={"Authorization": f"Bearer {key}"})

        count = 6 * (AT_ONCE + 2)
        held = asyncio.gather(*(get(f"/{at % 6}?hold=1", "greedy") for at in range(count)))
        try:
            while len(running) < 6 * AT_ONCE:
                await asyncio.sleep(0.01)
            assert (await get("/0", "other")).is_success and (await get("/6", "greedy")).is_success
            assert len(running) == 6 * AT_ONCE
        finally:
            release.set()
        assert all(reply.is_success for reply in await held) and len(running) == count

    # The limit only keeps a broken test from hanging.
    asyncio.run(asyncio.wait_for(crowd(), 60))


def test_brief_work_on_the_event_loop_takes_turns_between_keys():
    done = []

    def call(key):
        resources = SimpleNamespace(claim=SimpleNamespace(key=key))
        scope = {"resources": resources, "route": SimpleNamespace(name="predict")}
        return run_briefly(SimpleNamespace(scope=scope), lambda: done.append(key))

    async def call_all():
        await asyncio.gather(*map(call, [b"greedy"] * 20 + [b"other"]))

    asyncio.run(call_all())
    assert len(done) == 21 and done.index(b"other") == 1


def test_one_key_cannot_hold_all_of_a_limit():
    ledger = Ledger()
    assert [ledger.add(b"a", 0, 25, 100) for _ in range(4)] == [True, True, True, False]
    assert [ledger.add(b"b", 0, 25, 100) for _ in range(2)] == [True, False]
    ledger.remove(b"a", 25)
    assert ledger.add(b"b", 25, 50, 100) and not ledger.add(b"b", 50, 51, 100)


def test_without_keys_callers_can_and_a_lone_request_can_pass_it():
    ledger = Ledger()
    assert [ledger.add(b"", 0, 25, 100) for _ in range(5)] == [True] * 4 + [False]
    assert Ledger().add(b"a", 0, 500, 100)


@pytest.mark.parametrize("setting", ["5/day;2/hour", "2/hour;5/day"])
def test_a_refused_request_uses_up_no_other_limit(setting):
    limit, refusals = RateLimit(setting), []
    for _ in range(10):
        try:
            limit.count(b"key")
        except Busy as error:
            refusals.append(error)
    assert len(refusals) == 8
    assert all("2 per 1 hour" in own.detail and own.seconds <= 3600 for own in refusals)

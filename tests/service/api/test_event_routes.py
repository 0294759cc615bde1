import json
from contextlib import ExitStack, closing
from itertools import product

from service.api import event_routes
from service.hosting import embedded
from service.scheduler.leadership import Leadership, new_identity
from service.store.database import Database
from service.store.schedulers import PoolReport
from tests.support.rig import Rig, bowl
from tests.support.service import (
    InlinePool,
    compute,
    http_client,
    read_events,
    running_service,
)

SPEC = bowl(sweep={"x": [0, 1, 2, 3, 4]})


def history(rig, sweep, **options):
    return list(read_events(rig.api.get(f"/v1/sweeps/{sweep}/events", **options).iter_lines()))


def test_a_stream_resumes_after_any_event(rig, monkeypatch):
    sweep = rig.run(SPEC)
    for points_per_read in (2, 5, 500):
        monkeypatch.setattr(event_routes, "POINTS_PER_READ", points_per_read)
        *changes, end = whole = history(rig, sweep)
        assert [json.loads(event["data"]) for event in changes] == rig.points(sweep)
        assert (end["event"], json.loads(end["data"])["state"]) == ("sweep", "done")
        for place, event in enumerate(changes, 1):
            assert history(rig, sweep, headers={"Last-Event-ID": event["id"]}) == whole[place:]
        assert history(rig, sweep, params={"after": changes[2]["id"]}) == whole[3:]
        assert history(rig, sweep, params={"points": False}) == [end]


def test_estimates_arrive_while_the_sweep_runs(tmp_path, bowl_model):
    allowed = [1]
    pool = InlinePool(
        slots=20, run=lambda order: compute(order) if order.number < allowed[0] else None
    )
    with running_service(tmp_path, pool=pool) as service, http_client(service) as client:
        sweep = client.post("/v1/sweeps", json=bowl(stop={"chunks": 8})).json()["id"]
        counts = []
        with client.stream("GET", f"/v1/sweeps/{sweep}/events") as stream:
            for event in read_events(stream.iter_lines()):
                if event["event"] == "point":
                    counts.append(json.loads(event["data"])["chunks"])
                    allowed[0] = max(4, 2 * counts[-1])
    assert counts == [1, 4, 8]


def test_a_stream_ends_with_its_sweep_or_its_service(tmp_path, bowl_model):
    with running_service(tmp_path, pool=InlinePool(slots=0)) as service:
        client, streams = http_client(service), []
        for _ in range(2):
            sweep = client.post("/v1/sweeps", json=SPEC).json()["id"]
            request = client.build_request("GET", f"/v1/sweeps/{sweep}/events")
            streams.append(read_events(client.send(request, stream=True).iter_lines()))
            assert next(streams[-1])["event"] == "sweep"
        client.delete(f"/v1/sweeps/{sweep}")
        assert all(event["event"] == "sweep" for event in streams[1])
    with closing(client):
        assert all(event["event"] == "sweep" for event in streams[0])


def test_idle_streams_share_one_poll_and_still_hear_of_each_change(
    tmp_path, bowl_model, monkeypatch
):
    reads, read = [], event_routes._Subscription._read
    monkeypatch.setattr(event_routes._Subscription, "_read", lambda s: reads.append(s) or read(s))
    monkeypatch.setattr(event_routes, "KEEPALIVE_SECONDS", 0.4)
    with Rig(f"sqlite:///{tmp_path}/sweeps.db") as rig, ExitStack() as stack:
        service = stack.enter_context(embedded(rig.settings))
        client, streams = stack.enter_context(http_client(service)), []
        sweeps = [rig.submit(SPEC) for _ in range(2)]
        for sweep, points in product(sweeps, (False, True)):
            opened = client.stream("GET", f"/v1/sweeps/{sweep}/events", params={"points": points})
            streams.append(stack.enter_context(opened).iter_lines())
        for lines in streams:
            assert ": waiting" in lines

        # A scheduler's report changes the status, though not the revision.
        identity, report = new_identity(), PoolReport(waiting_reason="no workers")
        with closing(Database(rig.settings)) as database:
            Leadership(database, identity, lease_seconds=60).heartbeat(None, report)
        for lines in streams:
            statuses = (json.loads(event["data"]) for event in read_events(lines))
            assert "no workers" in (status["waiting_reason"] for status in statuses)
        assert len(reads) == len(streams)

        for sweep in sweeps:
            rig.act(sweep, "cancel")
        for lines in streams:
            *_, last = read_events(lines)
            assert json.loads(last["data"])["state"] == "cancelled"

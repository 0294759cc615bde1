import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.rig import bowl
from tests.support.service import InlinePool, compute
from workers.orders import RunFailure


def test_models_come_with_their_parameter_schemas(lite):
    models = {model["name"]: model for model in lite.api.get("/v1/models").json()["models"]}
    assert models["lattice"]["parameters"]["properties"]["L"]["default"] == 100
    assert models["bowl"]["parameters"]["properties"]["noise"]["minimum"] == 0


def test_cluster_health_and_metrics_follow_the_scheduler(rig):
    assert rig.api.get("/healthz").json() == {"status": "ok", "scheduler": False}
    assert rig.api.get("/v1/cluster").json()["scheduler"] is None
    pool = InlinePool(slots=3)
    pool.run = lambda order: RunFailure("lost", "")
    sweep = rig.submit(bowl(sweep={"tag": list(range(9))}, stop={"chunks": 64}))
    scheduler = rig.scheduler(pool)
    rig.turn(scheduler, 2)
    pool.run = compute
    rig.turn(scheduler, 20)
    cluster = rig.api.get("/v1/cluster").json()
    assert (cluster["actors"], cluster["chunks_per_second"]) == (3, pytest.approx(24))
    samples = {
        (sample.name.removeprefix("chemosweep_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(rig.api.get("/metrics").text)
        for sample in family.samples
    }
    assert samples["sweeps", "running"] == samples["scheduler_up",] == 1
    assert samples["chunks_total", "lost"] == 3
    assert samples["sweep_chunks", sweep] == rig.get(sweep)["progress"]["chunks"] > 0
    rig.time += 11
    assert rig.api.get("/healthz").json()["scheduler"] is False
